{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 400, 231],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "a note, or a message", "index": 1, "patching_rect": [29, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "route list int float", "numinlets": 4, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [20, 67, 104, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "prepend note", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [23, 106, 87, 22]}},
			{"box": {"id": "obj-4", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "messages", "index": 1, "patching_rect": [145, 145, 30, 30]}},
			{"box": {"id": "obj-5", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "breath", "index": 2, "patching_rect": [162, 20, 30, 30]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "prepend breath", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [154, 106, 98, 22]}},
			{"box": {"id": "obj-7", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "lip", "index": 3, "patching_rect": [270, 20, 30, 30]}},
			{"box": {"id": "obj-8", "maxclass": "newobj", "text": "prepend lip", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [265, 67, 75, 22]}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "A clarinet's three inlets, as its messages.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 191, 238, 20]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-2", 1], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-2", 2], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-2", 3], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-6", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-8", 0], "destination": ["obj-4", 0]}}
		]
	}
}
