using Gateway.Pipeline.Joints;
using Gateway.Pipeline.Measures;

namespace Gateway.Pipeline.Assessments;

/// <summary>What the parts of one assessment share.</summary>
internal sealed record AssessmentScope(
    string Id, AssessmentPlan Plan, MeasureContext Context, JointsMeasure Joints, AssessmentModels Models)
{
    public TaskSensors Sensors { get; } = new(Plan, Context);

    /// <summary>The tick that times are counted from: the first of the recording, or of the raw samples that are kept.</summary>
    public long OriginTick { get; set; }
}
