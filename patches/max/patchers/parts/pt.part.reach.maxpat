{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 674, 465],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "what a follower sends", "index": 1, "patching_rect": [74, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "route achieved goal reach", "numinlets": 4, "numoutlets": 4, "outlettype": ["", "", "", ""], "patching_rect": [59, 67, 157, 22]}},
			{"box": {"id": "obj-3", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "the brightness achieved", "index": 1, "patching_rect": [20, 379, 30, 30]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "> 0.", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [108, 106, 35, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "t i i", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [109, 145, 32, 22]}},
			{"box": {"id": "obj-6", "maxclass": "newobj", "text": "select 0 1", "numinlets": 3, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [75, 184, 67, 22]}},
			{"box": {"id": "obj-7", "maxclass": "message", "text": "set flat: nothing is shaping it", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [46, 262, 167, 22]}},
			{"box": {"id": "obj-8", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "words for a comment", "index": 2, "patching_rect": [100, 379, 30, 30]}},
			{"box": {"id": "obj-9", "maxclass": "newobj", "text": "gate", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [226, 262, 38, 22]}},
			{"box": {"id": "obj-10", "maxclass": "newobj", "text": "select 1 -1", "numinlets": 3, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [278, 301, 71, 22]}},
			{"box": {"id": "obj-11", "maxclass": "message", "text": "set too bright for this sound: try relative", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [76, 340, 228, 22]}},
			{"box": {"id": "obj-12", "maxclass": "newobj", "text": "int", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [187, 223, 32, 22]}},
			{"box": {"id": "obj-13", "maxclass": "message", "text": "set too dark for this sound: try relative", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [318, 340, 222, 22]}},
			{"box": {"id": "obj-14", "maxclass": "message", "text": "set within reach", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [554, 340, 100, 22]}},
			{"box": {"id": "obj-15", "maxclass": "comment", "text": "How a follower is doing, in words.", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 425, 199, 20]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-2", 1], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-6", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-5", 1], "destination": ["obj-9", 0]}},
			{"patchline": {"source": ["obj-9", 0], "destination": ["obj-10", 0]}},
			{"patchline": {"source": ["obj-10", 0], "destination": ["obj-11", 0]}},
			{"patchline": {"source": ["obj-11", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-6", 1], "destination": ["obj-12", 0]}},
			{"patchline": {"source": ["obj-12", 0], "destination": ["obj-9", 1]}},
			{"patchline": {"source": ["obj-2", 2], "destination": ["obj-12", 0]}},
			{"patchline": {"source": ["obj-10", 1], "destination": ["obj-13", 0]}},
			{"patchline": {"source": ["obj-13", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-10", 2], "destination": ["obj-14", 0]}},
			{"patchline": {"source": ["obj-14", 0], "destination": ["obj-8", 0]}}
		]
	}
}
