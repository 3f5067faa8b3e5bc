{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 620, 380],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "comment": "a signal", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "count~ 0 16384 1 1", "numinlets": 2, "numoutlets": 1, "outlettype": ["signal"], "patching_rect": [110, 20, 129, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "poke~ #0-ring", "numinlets": 3, "numoutlets": 0, "patching_rect": [20, 90, 98, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "snapshot~ 5", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [200, 90, 86, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "prepend written", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [200, 122, 111, 22]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "dspstate~", "numinlets": 1, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [340, 20, 73, 22]}},
			{"box": {"id": "obj-7", "maxclass": "newobj", "text": "prepend rate", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [340, 122, 92, 22]}},
			{"box": {"id": "obj-8", "maxclass": "newobj", "text": "js pt.tap.js #0-ring", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [200, 170, 142, 22]}},
			{"box": {"id": "obj-9", "maxclass": "newobj", "text": "pt.object tap #1 #2", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [200, 202, 135, 22]}},
			{"box": {"id": "obj-10", "maxclass": "newobj", "text": "buffer~ #0-ring @samps 16384", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 270, 191, 22]}},
			{"box": {"id": "obj-11", "maxclass": "comment", "text": "The sound goes round a ring, and from there to the daemon, only to be measured.", "numinlets": 1, "numoutlets": 0, "patching_rect": [260, 270, 320, 36]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 1]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-8", 0], "destination": ["obj-9", 0]}},
			{"patchline": {"source": ["obj-6", 1], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}}
		]
	}
}
