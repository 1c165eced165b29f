using Gateway.Measures.Assessments.Estimates;
using Gateway.Measures.Assessments.Ladder;

namespace Gateway.Measures.Assessments;

/// <summary>The models that a clinic has installed. None ships with the gateway.</summary>
internal sealed record AssessmentModels(HealthyReference? Reference, ImpairmentEstimator? Impairment, SeverityEstimator? Severity)
{
    /// <summary>
    /// A gateway refuses a simulated model for a real person. The analysis of a file takes it, and marks the result.
    /// </summary>
    public static AssessmentModels Load(MeasureContext context)
    {
        var (settings, allowSimulated) = (context.Settings.Assessments, context.IsSimulated || !context.IsLive);
        return new(
            settings.ReferenceModel is { } reference ? HealthyReference.Load(reference, allowSimulated) : null,
            settings.ImpairmentModel is { } impairment ? ImpairmentEstimator.Load(impairment, allowSimulated) : null,
            settings.SeverityModel is { } severity ? SeverityEstimator.Load(severity, allowSimulated) : null);
    }
}
