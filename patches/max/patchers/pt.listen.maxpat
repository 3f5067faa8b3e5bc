{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 480, 300],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "newobj", "text": "patcherargs", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 20, 86, 22]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "zl.slice 1", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 52, 80, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "prepend subscribe", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [70, 84, 123, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "pt.object #1", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [70, 116, 92, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "route #2", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [70, 148, 67, 22]}},
			{"box": {"id": "obj-6", "maxclass": "outlet", "comment": "the value", "numinlets": 1, "numoutlets": 0, "patching_rect": [70, 188, 30, 30]}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "The arguments after the source are the descriptor and its options.", "numinlets": 1, "numoutlets": 0, "patching_rect": [240, 20, 220, 36]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 1], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-5", 0], "destination": ["obj-6", 0]}}
		]
	}
}
