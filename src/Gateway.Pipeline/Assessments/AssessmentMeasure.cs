using Gateway.Motion;
using Gateway.Pipeline.Joints;
using Gateway.Pipeline.Measures;

namespace Gateway.Pipeline.Assessments;

// Not built yet.
internal sealed class AssessmentMeasure : IMeasure
{
    public AssessmentMeasure(MeasureContext context, JointsMeasure joints) { }

    public void Update(Moment moment) { }

    public void Finish() { }
}
