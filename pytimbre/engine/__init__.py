"""The block function that mixes voices, inputs and followers, live and offline alike."""
