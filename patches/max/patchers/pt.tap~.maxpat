{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 400, 200],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "a signal", "index": 1, "patching_rect": [35, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "pt.part.blocks~", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [28, 67, 95, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "pt.object tap #1 #2 sound", "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [20, 106, 154, 22]}},
			{"box": {"id": "obj-4", "maxclass": "comment", "text": "The sound goes to the daemon only to be measured.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 144, 306, 20]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}}
		]
	}
}
