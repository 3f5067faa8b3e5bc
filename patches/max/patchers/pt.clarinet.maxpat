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
			{"box": {"id": "obj-1", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "pitch and velocity (0 ends the note), or a message. Overlapping notes are slurred", "index": 1, "patching_rect": [41, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "pt.part.playing", "numinlets": 3, "numoutlets": 1, "outlettype": [""], "patching_rect": [30, 67, 92, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "pt.object clarinet #1 0 sound", "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [20, 106, 170, 22]}},
			{"box": {"id": "obj-4", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "whatever was subscribed to", "index": 1, "patching_rect": [44, 145, 30, 30]}},
			{"box": {"id": "obj-5", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "breath, 0 to 1. Until it is sent, velocity sets the dynamic", "index": 2, "patching_rect": [85, 20, 30, 30]}},
			{"box": {"id": "obj-6", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "comment": "lip, 0 (firm, dark) to 1 (loose, bright). Default 0.5", "index": 3, "patching_rect": [129, 20, 30, 30]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-2", 1]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-2", 2]}}
		]
	}
}
