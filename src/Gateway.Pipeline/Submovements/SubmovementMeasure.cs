using Gateway.Motion;
using Gateway.Pipeline.Measures;

namespace Gateway.Pipeline.Submovements;

// Not built yet.
internal sealed class SubmovementMeasure : IMeasure
{
    public SubmovementMeasure(MeasureContext context) { }

    public void Update(Moment moment) { }

    public void Finish() { }
}
