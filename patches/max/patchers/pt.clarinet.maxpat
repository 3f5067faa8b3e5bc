{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 520, 300],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "inlet", "comment": "pitch and velocity, or any setting", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 20, 30, 30]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "route list", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 65, 80, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "prepend note", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 97, 92, 22]}},
			{"box": {"id": "obj-4", "maxclass": "inlet", "comment": "breath, 0 to 1", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "patching_rect": [200, 20, 30, 30]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "prepend breath", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [200, 97, 104, 22]}},
			{"box": {"id": "obj-6", "maxclass": "inlet", "comment": "lip, 0 to 1", "numinlets": 0, "numoutlets": 1, "outlettype": [""], "patching_rect": [330, 20, 30, 30]}},
			{"box": {"id": "obj-7", "maxclass": "newobj", "text": "prepend lip", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [330, 97, 86, 22]}},
			{"box": {"id": "obj-8", "maxclass": "newobj", "text": "pt.object clarinet #1", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 160, 148, 22]}},
			{"box": {"id": "obj-9", "maxclass": "outlet", "comment": "whatever was subscribed to", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 200, 30, 30]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-8", 0], "destination": ["obj-9", 0]}},
			{"patchline": {"source": ["obj-2", 1], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-8", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}}
		]
	}
}
