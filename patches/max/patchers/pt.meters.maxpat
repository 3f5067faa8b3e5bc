{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 400, 346],
		"openinpresentation": 1,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "newobj", "text": "loadbang", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [90, 20, 65, 22]}},
			{"box": {"id": "obj-2", "maxclass": "message", "text": "subscribe rms rate 25 fall 0.1, subscribe brightness rate 25, subscribe f0 rate 25", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "linecount": 2, "patching_rect": [38, 59, 240, 36]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "pt.object #1", "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [58, 112, 78, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "prepend reply", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 151, 90, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "js pt.meters.js #1", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [70, 190, 108, 22]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "prepend which", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [124, 151, 95, 22]}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "source", "textcolor": [0.12, 0.12, 0.12, 1], "varname": "title", "fontsize": 14, "fontface": 1, "presentation": 1, "presentation_rect": [6, 3, 280, 22], "numinlets": 1, "numoutlets": 0, "patching_rect": [26, 231, 280, 22]}},
			{"box": {"id": "obj-8", "maxclass": "slider", "varname": "level-bar", "floatoutput": 1, "orientation": 1, "relative": 0, "knobcolor": [0, 0.62, 0.45, 1], "bgcolor": [0.99, 0.99, 0.99, 1], "ignoreclick": 1, "presentation": 1, "presentation_rect": [8, 28, 150, 18], "size": 1.0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [28, 256, 150, 18]}},
			{"box": {"id": "obj-9", "maxclass": "number", "varname": "level", "ignoreclick": 1, "presentation": 1, "presentation_rect": [164, 26, 56, 22], "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [184, 254, 56, 22]}},
			{"box": {"id": "obj-10", "maxclass": "comment", "text": "dB", "textcolor": [0.12, 0.12, 0.12, 1], "presentation": 1, "presentation_rect": [222, 27, 26, 20], "numinlets": 1, "numoutlets": 0, "patching_rect": [242, 255, 26, 20]}},
			{"box": {"id": "obj-11", "maxclass": "slider", "varname": "brightness-bar", "floatoutput": 1, "orientation": 1, "relative": 0, "knobcolor": [0.84, 0.37, 0, 1], "bgcolor": [0.99, 0.99, 0.99, 1], "ignoreclick": 1, "presentation": 1, "presentation_rect": [8, 51, 150, 18], "size": 1.0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [28, 279, 150, 18]}},
			{"box": {"id": "obj-12", "maxclass": "number", "varname": "brightness", "ignoreclick": 1, "presentation": 1, "presentation_rect": [164, 49, 56, 22], "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [184, 277, 56, 22]}},
			{"box": {"id": "obj-13", "maxclass": "comment", "text": "brightness", "textcolor": [0.12, 0.12, 0.12, 1], "presentation": 1, "presentation_rect": [222, 50, 67, 20], "numinlets": 1, "numoutlets": 0, "patching_rect": [242, 278, 67, 20]}},
			{"box": {"id": "obj-14", "maxclass": "slider", "varname": "pitch-bar", "floatoutput": 1, "orientation": 1, "relative": 0, "knobcolor": [0, 0.45, 0.7, 1], "bgcolor": [0.99, 0.99, 0.99, 1], "ignoreclick": 1, "presentation": 1, "presentation_rect": [8, 74, 150, 18], "size": 1.0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [28, 302, 150, 18]}},
			{"box": {"id": "obj-15", "maxclass": "flonum", "varname": "pitch", "ignoreclick": 1, "numdecimalplaces": 1, "presentation": 1, "presentation_rect": [164, 72, 56, 22], "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [184, 300, 56, 22]}},
			{"box": {"id": "obj-16", "maxclass": "comment", "text": "pitch", "textcolor": [0.12, 0.12, 0.12, 1], "presentation": 1, "presentation_rect": [222, 73, 37, 20], "numinlets": 1, "numoutlets": 0, "patching_rect": [242, 301, 37, 20]}},
			{"box": {"id": "obj-17", "maxclass": "panel", "bgcolor": [0.91, 0.93, 0.95, 1], "mode": 0, "rounded": 6, "background": 1, "ignoreclick": 1, "presentation": 1, "presentation_rect": [0, 0, 300, 98], "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 228, 300, 98]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-3", 1], "destination": ["obj-6", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-5", 0]}}
		]
	}
}
