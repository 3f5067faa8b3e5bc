{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 721, 200],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "comment": "", "index": 1, "numinlets": 0, "numoutlets": 1, "outlettype": [""], "patching_rect": [238, 8, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "route preset next previous int", "numinlets": 5, "numoutlets": 5, "outlettype": ["", "", "", "", ""], "patching_rect": [163, 47, 181, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "route int float", "numinlets": 3, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [54, 78, 88, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "prepend program", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [8, 109, 106, 22]}},
			{"box": {"id": "obj-5", "maxclass": "outlet", "comment": "", "index": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [251, 140, 30, 30]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "prepend preset", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [121, 109, 98, 22]}},
			{"box": {"id": "obj-7", "maxclass": "message", "text": "next_preset", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [226, 109, 80, 22]}},
			{"box": {"id": "obj-8", "maxclass": "message", "text": "previous_preset", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [200, 78, 106, 22]}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "A panel's messages about presets, as the daemon takes them. A number means the preset whose name starts with it.", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [351, 8, 360, 34]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-3", 1], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-3", 2], "destination": ["obj-6", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-2", 1], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-2", 2], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-8", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-2", 3], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-2", 4], "destination": ["obj-5", 0]}}
		]
	}
}
