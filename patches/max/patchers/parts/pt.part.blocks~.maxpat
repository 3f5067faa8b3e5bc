{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 580, 323],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "a signal", "index": 1, "patching_rect": [31, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "poke~ #0-ring", "numinlets": 3, "numoutlets": 0, "patching_rect": [20, 67, 90, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "count~ 0 16384 1 1", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [86, 24, 121, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "snapshot~ 5", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [124, 67, 82, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "prepend written", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [122, 106, 100, 22]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "deferlow", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [183, 145, 61, 22]}},
			{"box": {"id": "obj-7", "maxclass": "newobj", "text": "js pt.tap.js #0-ring", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [176, 184, 112, 22]}},
			{"box": {"id": "obj-8", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "audio messages", "index": 1, "patching_rect": [186, 223, 30, 30]}},
			{"box": {"id": "obj-9", "maxclass": "newobj", "text": "loadbang", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [220, 24, 65, 22]}},
			{"box": {"id": "obj-10", "maxclass": "newobj", "text": "dspstate~", "numinlets": 1, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [221, 67, 68, 22]}},
			{"box": {"id": "obj-11", "maxclass": "newobj", "text": "prepend rate", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [236, 106, 84, 22]}},
			{"box": {"id": "obj-12", "maxclass": "newobj", "text": "buffer~ #0-ring @samps 16384", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 269, 186, 22]}},
			{"box": {"id": "obj-13", "maxclass": "comment", "text": "A signal as audio messages. It goes round a ring, and is read from there.", "numinlets": 1, "numoutlets": 0, "linecount": 2, "patching_rect": [230, 269, 330, 34]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-2", 1]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-6", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-9", 0], "destination": ["obj-10", 0]}},
			{"patchline": {"source": ["obj-10", 1], "destination": ["obj-11", 0]}},
			{"patchline": {"source": ["obj-11", 0], "destination": ["obj-6", 0]}}
		]
	}
}
