"""The tracker of pitch and notes: a front end, two small networks, and a Viterbi decoder."""
