using Gateway.Pipeline.ArmUse;
using Gateway.Pipeline.Assessments;
using Gateway.Pipeline.Joints;
using Gateway.Pipeline.Submovements;

namespace Gateway.Pipeline.Measures;

internal static class AllMeasures
{
    /// <summary>Everything that the gateway measures, in the order that each moment is given to them.</summary>
    public static IMeasure[] Create(MeasureContext context)
    {
        var joints = new JointsMeasure(context);
        return
        [
            new ArmUseMeasure(context),
            joints,
            new SubmovementMeasure(context, joints),
            new AssessmentMeasure(context, joints),
        ];
    }
}
