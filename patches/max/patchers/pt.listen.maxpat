{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 400, 315],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "newobj", "text": "patcherargs", "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 20, 79, 22]}},
			{"box": {"id": "obj-2", "maxclass": "newobj", "text": "zl.slice 1", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [24, 59, 61, 22]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "prepend subscribe", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [55, 98, 116, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "pt.object #1", "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [60, 137, 78, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "route #2", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [58, 176, 59, 22]}},
			{"box": {"id": "obj-6", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "the value", "index": 1, "patching_rect": [68, 215, 30, 30]}},
			{"box": {"id": "obj-7", "maxclass": "comment", "text": "The arguments after the source are the descriptor and its options.", "numinlets": 1, "numoutlets": 0, "linecount": 2, "patching_rect": [20, 261, 330, 34]}}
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
