using Gateway.Measures.ArmUse;
using Gateway.Measures.Assessments;
using Gateway.Measures.Joints;
using Gateway.Measures.Submovements;
using Gateway.Pipeline;

namespace Gateway.Measures;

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
