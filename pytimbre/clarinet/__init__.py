"""The physical model: reed, bore, tone holes, articulation and calibration."""
