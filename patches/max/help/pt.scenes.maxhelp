{
	"patcher": {
		"fileversion": 1,
		"appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
		"classnamespace": "box",
		"rect": [40, 80, 1080, 480],
		"openinpresentation": 0,
		"default_fontsize": 12.0,
		"default_fontname": "Arial",
		"gridsize": [15.0, 15.0],
		"boxes": [
			{"box": {"id": "obj-1", "maxclass": "bpatcher", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [620, 15, 440, 58], "name": "pt.connect.maxpat"}},
			{"box": {"id": "obj-2", "maxclass": "bpatcher", "args": [], "offset": [0, 0], "viewvisibility": 1, "bgmode": 0, "border": 0, "clickthrough": 0, "enablehscroll": 0, "enablevscroll": 0, "lockeddragscroll": 0, "numinlets": 1, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 160, 440, 120], "name": "pt.scenes.maxpat"}},
			{"box": {"id": "obj-3", "maxclass": "message", "text": "next", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [20, 120, 37, 22]}},
			{"box": {"id": "obj-4", "maxclass": "newobj", "text": "route preset", "numinlets": 2, "numoutlets": 2, "outlettype": ["", ""], "patching_rect": [20, 295, 80, 22]}},
			{"box": {"id": "obj-5", "maxclass": "newobj", "text": "print scene", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 325, 77, 22]}},
			{"box": {"id": "obj-6", "maxclass": "message", "text": "previous", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [70, 120, 62, 22]}},
			{"box": {"id": "obj-7", "maxclass": "message", "text": "fade 2", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "patching_rect": [150, 120, 48, 22]}},
			{"box": {"id": "obj-8", "maxclass": "comment", "text": "Type a name beside save as, and press Enter. Save writes over the scene that is shown. To step with a foot switch, switch on its box at the top and press the switch.", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 360, 560, 34]}},
			{"box": {"id": "obj-9", "maxclass": "comment", "text": "This help patch is no piece, so it uses the presets of your library, or of a piece that is open. The example concert is a whole piece.", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 410, 560, 34]}},
			{"box": {"id": "reference-0", "varname": "reference-0", "maxclass": "comment", "text": "pt.scenes", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 15, 570, 29], "fontsize": 20, "fontface": 1}},
			{"box": {"id": "reference-1", "varname": "reference-1", "maxclass": "comment", "text": "Steps through the scenes of a piece. A scene is a preset of every voice and follower, kept in the folder presets beside the saved patch. Scenes go in the order of their names, so start each name with a number.", "linecount": 3, "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 48, 570, 48]}},
			{"box": {"id": "reference-2", "varname": "reference-2", "maxclass": "comment", "text": "INLETS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 90, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-3", "varname": "reference-3", "maxclass": "comment", "text": "1: a scene's number, or a message", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 110, 440, 20]}},
			{"box": {"id": "reference-4", "varname": "reference-4", "maxclass": "comment", "text": "MESSAGES", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 140, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-5", "varname": "reference-5", "maxclass": "comment", "text": "next: recall the next scene", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 160, 440, 20]}},
			{"box": {"id": "reference-6", "varname": "reference-6", "maxclass": "comment", "text": "previous: recall the scene before this one", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 180, 440, 20]}},
			{"box": {"id": "reference-7", "varname": "reference-7", "maxclass": "comment", "text": "preset NAME: recall a scene by its name or number", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 200, 440, 20]}},
			{"box": {"id": "reference-8", "varname": "reference-8", "maxclass": "comment", "text": "save_preset NAME: save a scene. One that is saved over is kept in presets/replaced", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 220, 440, 34]}},
			{"box": {"id": "reference-9", "varname": "reference-9", "maxclass": "comment", "text": "fade SECONDS: how long a scene takes to arrive (default 0)", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 254, 440, 20]}},
			{"box": {"id": "reference-10", "varname": "reference-10", "maxclass": "comment", "text": "panic: silence everything", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 274, 440, 20]}},
			{"box": {"id": "reference-11", "varname": "reference-11", "maxclass": "comment", "text": "OUTLETS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 304, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-12", "varname": "reference-12", "maxclass": "comment", "text": "1: preset and the scene's name, and the panel's other values as they change", "linecount": 2, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 324, 440, 34]}},
			{"box": {"id": "reference-13", "varname": "reference-13", "maxclass": "comment", "text": "ARGUMENTS", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 368, 440, 20], "fontface": 1}},
			{"box": {"id": "reference-14", "varname": "reference-14", "maxclass": "comment", "text": "none", "linecount": 1, "numinlets": 1, "numoutlets": 0, "patching_rect": [620, 388, 440, 20]}}
		],
		"lines": [
			{"patchline": {"source": ["obj-3", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-2", 0], "destination": ["obj-4", 0]}},
			{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
			{"patchline": {"source": ["obj-6", 0], "destination": ["obj-2", 0]}},
			{"patchline": {"source": ["obj-7", 0], "destination": ["obj-2", 0]}}
		]
	}
}
