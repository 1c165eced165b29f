using Gateway.Motion;
using Gateway.Pipeline.Measures;

namespace Gateway.Pipeline.Joints;

// Not built yet.
internal sealed class JointsMeasure : IMeasure
{
    public JointsMeasure(MeasureContext context) { }

    public void Update(Moment moment) { }

    public void Finish() { }
}
