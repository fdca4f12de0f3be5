# What `measure --task vowel` computes for a vowel's steady middle, as a plain Praat script.
form Voice quality
    sentence Sound
    real Steady_start 0.5
    real Steady_end 3.5
    positive Floor 75
    positive Ceiling 600
endform
Read from file: sound$
sound = Extract part: steady_start, steady_end, "rectangular", 1, "no"
pitch = To Pitch (cc): 0, floor, 15, "no", 0.03, 0.45, 0.01, 0.35, 0.14, ceiling
f0_mean = Get mean: 0, 0, "Hertz"
f0_sd = Get standard deviation: 0, 0, "Hertz"
selectObject: sound, pitch
pulses = To PointProcess (cc)
jitter = Get jitter (local): 0, 0, 0.0001, 1.25 / floor, 1.3
selectObject: sound, pulses
shimmer = Get shimmer (local): 0, 0, 0.0001, 1.25 / floor, 1.3, 1.6
selectObject: sound
To Harmonicity (cc): 0.01, floor, 0.1, 1
hnr = Get mean: 0, 0
selectObject: sound
To PowerCepstrogram: 60, 0.002, 5000, 50
cpps = Get CPPS: "no", 0.01, 0.001, 60, max (330, ceiling), 0.05, "parabolic", 0.001, 0, "Straight", "Robust"
writeInfoLine: f0_mean, " ", f0_sd, " ", 100 * jitter, " ", 100 * shimmer, " ", hnr, " ", cpps
