using Gateway.Motion;
using Gateway.Pipeline.Measures;

namespace Gateway.Pipeline.ArmUse;

// Not built yet.
internal sealed class ArmUseMeasure : IMeasure
{
    public ArmUseMeasure(MeasureContext context) { }

    public void Update(Moment moment) { }

    public void Finish() { }
}
