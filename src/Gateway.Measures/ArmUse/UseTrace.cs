using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.ArmUse;

/// <summary>Writes <c>use-SITE.csv</c>. Only <c>in_use</c> allows for wear and walking; the rest are as defined.</summary>
internal sealed class UseTrace(Traces traces, Side side, string configuredMeasure)
{
    private readonly TraceFile _file = traces.Open(
        $"use-{side.Wrist().Name()}.csv",
        $"time_s,in_use,{string.Join(',', UseMeasures.All).Replace('-', '_')},counts,bailey_counts,de_lucena_counts,laterality");

    public void Write(in MeasuredSecond second)
    {
        _file.Add(second.Second).Add(Patterns.InUse(second.Letter(side, configuredMeasure)));
        for (var i = 0; i < UseMeasures.All.Count; i++) _file.Add(second.Answer(side, UseMeasures.All[i]));
        var hasSignal = second[side].Wear.State != WearState.NoSignal;
        var own = hasSignal ? second[side].Fixed : default;
        _file.Add(hasSignal ? own.ActiGraphCounts : (double?)null).Add(own.Counts?.VectorMagnitude).Add(own.Counts?.Activity);
        _file.Add(own.Laterality(second[side.Opposite()].Fixed)).EndRow();
    }
}
