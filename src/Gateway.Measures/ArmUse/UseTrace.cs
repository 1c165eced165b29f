using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.ArmUse;

/// <summary>Writes <c>use-SITE.csv</c>. Only <c>in_use</c> allows for wear and walking; the rest are as published.</summary>
internal sealed class UseTrace(Traces traces, Side side, string configuredMeasure)
{
    private readonly TraceFile _file =
        traces.Open($"use-{side.Wrist().Name()}.csv", "time_s,in_use," + string.Join(',', UseMeasures.All).Replace('-', '_'));

    public void Write(in MeasuredSecond second)
    {
        _file.Add(second.Second).Add(Patterns.InUse(second.Letter(side, configuredMeasure)));
        for (var i = 0; i < UseMeasures.All.Count; i++) _file.Add(second.Answer(side, UseMeasures.All[i]));
        _file.EndRow();
    }
}
