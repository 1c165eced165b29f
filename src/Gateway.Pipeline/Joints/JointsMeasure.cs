using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Submovements;
using Gateway.Pipeline.Measures;

namespace Gateway.Pipeline.Joints;

// Not built yet.
internal sealed class JointsMeasure(MeasureContext context) : IMeasure, IHeadingLink
{
    public void Update(Moment moment) { }

    public void Finish() { }

    public void MarkStartPose(Side side) => _ = context;

    public RepetitionJoints? Measure(Side side, double startS, double endS)
    {
        _ = context;
        return null;
    }

    public double? WristToSternumRad(Side side) => null;
}
