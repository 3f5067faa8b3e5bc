// STK's and Faust's clarinets behind one C interface, for benchmarks/clarinet.py.
#include <algorithm>
#include <cmath>
#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>
#include <memory>
#include <stk/Clarinet.h>

#include "faust_clarinet.h"

extern "C" void stk_note(double hertz, int frames, float *out) {
    stk::Stk::setSampleRate(48000);
    stk::Clarinet clarinet(20);
    clarinet.controlChange(1, 0);  // no vibrato
    clarinet.noteOn(hertz, 0.8);
    for (int i = 0; i < frames; i++) out[i] = clarinet.tick();
}

extern "C" void faust_note(double hertz, int frames, float *out) {
    auto clarinet = std::make_unique<mydsp>();
    MapUI controls;
    clarinet->init(48000);
    clarinet->buildUserInterface(&controls);
    controls.setParamValue("hertz", hertz);
    for (int done = 0; done < frames; done += 128) {
        float *block = out + done;
        clarinet->compute(std::min(128, frames - done), nullptr, &block);
    }
}
