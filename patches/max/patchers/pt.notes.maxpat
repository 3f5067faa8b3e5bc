{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 400, 240],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "newobj", "text": "loadbang", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [93, 20, 65, 22]}},
			{"box": {"id": "obj-2", "maxclass": "message", "text": "subscribe onset, subscribe note_on, subscribe note_off, subscribe transition", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "linecount": 2, "patching_rect": [20, 59, 330, 36]}},
			{"box": {"id": "obj-3", "maxclass": "newobj", "text": "pt.object #1", "numinlets": 1, "numoutlets": 3, "outlettype": ["", "", ""], "patching_rect": [51, 112, 78, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "route onset note_on note_off transition", "numinlets": 5, "numoutlets": 5, "outlettype": ["", "", "", "", ""], "patching_rect": [41, 151, 227, 22]}},
			{"box": {"id": "obj-5", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "an onset, with its RMS level", "index": 1, "patching_rect": [60, 190, 30, 30]}},
			{"box": {"id": "obj-6", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "a new note: MIDI pitch, level", "index": 2, "patching_rect": [105, 190, 30, 30]}},
			{"box": {"id": "obj-7", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "a note has ended: pitch, duration, attack time and release time (s), level, brightness (Hz)", "index": 3, "patching_rect": [151, 190, 30, 30]}},
			{"box": {"id": "obj-8", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "comment": "the way into this note: articulation (0 is joined), legato (1 is seamless)", "index": 4, "patching_rect": [196, 190, 30, 30]}}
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
