{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [60, 90, 620, 280],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "newobj", "text": "loadbang", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 20, 67, 22]}},
			{"box": {"id": "obj-2", "maxclass": "message", "text": "subscribe onset, subscribe note_on, subscribe note_off, subscribe transition", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 52, 430, 36]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "pt.object #1", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 102, 92, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "route onset note_on note_off transition", "numinlets": 5, "numoutlets": 5, "outlettype": ["", "", "", "", ""], "patching_rect": [20, 134, 259, 22]}},
			{"box": {"id": "obj-5", "maxclass": "outlet", "comment": "onset: level", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 190, 30, 30]}},
			{"box": {"id": "obj-6", "maxclass": "outlet", "comment": "new note: pitch, level", "numinlets": 1, "numoutlets": 0, "patching_rect": [85, 190, 30, 30]}},
			{"box": {"id": "obj-7", "maxclass": "outlet", "comment": "ended note: pitch, duration, attack, release, level, brightness", "numinlets": 1, "numoutlets": 0, "patching_rect": [150, 190, 30, 30]}},
			{"box": {"id": "obj-8", "maxclass": "outlet", "comment": "articulation, legato", "numinlets": 1, "numoutlets": 0, "patching_rect": [215, 190, 30, 30]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-1", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-4", 1], "destination": ["obj-6", 0]}},
			{"patchline": {"source": ["obj-4", 2], "destination": ["obj-7", 0]}},
			{"patchline": {"source": ["obj-4", 3], "destination": ["obj-8", 0]}}
		]
	}
}
