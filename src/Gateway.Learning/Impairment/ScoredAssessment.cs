namespace Gateway.Learning.Impairment;

/// <summary>A free-movement assessment with the Fugl-Meyer score that a clinician gave at about the same time.</summary>
/// <param name="Person">Counts from zero, without holes.</param>
/// <param name="FuglMeyer">From 0 to 66.</param>
/// <param name="Elements">The movement.</param>
internal sealed record ScoredAssessment(int Person, double FuglMeyer, ElementSet Elements);
