import("stdfaust.lib");
process = pm.clarinetModel(pm.f2l(hslider("hertz", 440, 20, 4000, 0.001)), 0.8, 0.5, 0.5);
