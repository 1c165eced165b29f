using Gateway.Measures.Joints;

namespace Gateway.Measures.Assessments;

/// <summary>What the parts of one assessment share.</summary>
internal sealed record AssessmentScope(
    string Id, AssessmentPlan Plan, MeasureContext Context, JointsMeasure Joints, AssessmentModels Models)
{
    public TaskSensors Sensors { get; } = new(Plan, Context);

    /// <summary>A model is fitted to the arms that were scored, which are the affected ones.</summary>
    public bool IsScoredArm => (Context.Patient.AffectedSide ?? Plan.Side) == Plan.Side;

    /// <summary>The tick that times are counted from: the first of the recording, or of the raw samples that are kept.</summary>
    public long OriginTick { get; set; }
}
