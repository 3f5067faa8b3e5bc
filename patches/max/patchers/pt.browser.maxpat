{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 550, 460],
		"openinpresentation": 1,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "a descriptor's name", "index": 1, "patching_rect": [20, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "prepend pick", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [143, 67, 85, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "deferlow", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [146, 106, 61, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "js pt.browser.js", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [272, 145, 96, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "send #0-source", "numinlets": 1, "numoutlets": 0, "patching_rect": [255, 188, 100, 22]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "receive #0-source", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "patching_rect": [258, 24, 113, 22]}},
			{"box": {"id": "obj-7", "maxclass": "newobj", "text": "pt.object #1 0 0 watch saved", "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [251, 67, 172, 22]}},
			{"box": {"id": "obj-8", "maxclass": "newobj", "text": "prepend reply", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [221, 106, 90, 22]}},
			{"box": {"id": "obj-9", "maxclass": "umenu", "varname": "menu", "items": ["rms"], "presentation": 1, "presentation_rect": [250, 5, 180, 22], "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [64, 24, 180, 22]}},
			{"box": {"id": "obj-10", "maxclass": "newobj", "text": "prepend which", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [326, 106, 95, 22]}},
			{"box": {"id": "obj-11", "maxclass": "newobj", "text": "prepend heard", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [435, 106, 95, 22]}},
			{"box": {"id": "obj-12", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "its value", "index": 1, "patching_rect": [369, 184, 30, 30]}},
			{"box": {"id": "obj-13", "maxclass": "comment", "text": "descriptors", "textcolor": [0.12, 0.12, 0.12, 1], "varname": "title", "fontsize": 14, "fontface": 1, "presentation": 1, "presentation_rect": [6, 3, 240, 22], "numinlets": 1, "numoutlets": 0, "patching_rect": [26, 233, 240, 22]}},
			{"box": {"id": "obj-14", "maxclass": "comment", "text": "-", "textcolor": [0.12, 0.12, 0.12, 1], "varname": "help", "linecount": 3, "presentation": 1, "presentation_rect": [6, 32, 428, 48], "numinlets": 1, "numoutlets": 0, "patching_rect": [26, 262, 428, 48]}},
			{"box": {"id": "obj-15", "maxclass": "multislider", "varname": "trace", "settype": 1, "setminmax": [0.0, 1.0], "setstyle": 1, "slidercolor": [0, 0.45, 0.7, 1], "bgcolor": [0.99, 0.99, 0.99, 1], "ignoreclick": 1, "presentation": 1, "presentation_rect": [10, 86, 330, 114], "size": 150, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [30, 316, 330, 114]}},
			{"box": {"id": "obj-16", "maxclass": "flonum", "varname": "value", "ignoreclick": 1, "presentation": 1, "presentation_rect": [348, 86, 84, 22], "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [368, 316, 84, 22]}},
			{"box": {"id": "obj-17", "maxclass": "comment", "text": " ", "textcolor": [0.12, 0.12, 0.12, 1], "varname": "unit", "presentation": 1, "presentation_rect": [346, 110, 88, 20], "numinlets": 1, "numoutlets": 0, "patching_rect": [366, 340, 88, 20]}},
			{"box": {"id": "obj-18", "maxclass": "panel", "bgcolor": [0.91, 0.93, 0.95, 1], "mode": 0, "rounded": 6, "background": 1, "ignoreclick": 1, "presentation": 1, "presentation_rect": [0, 0, 440, 210], "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 230, 440, 210]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-8", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-9", 1], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-7", 1], "destination": ["obj-10", 0]}},
			{"patchline": {"source": ["obj-10", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-7", 2], "destination": ["obj-11", 0]}},
			{"patchline": {"source": ["obj-11", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 1], "destination": ["obj-12", 0]}}
		]
	}
}
