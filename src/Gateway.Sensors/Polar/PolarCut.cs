namespace Gateway.Sensors.Polar;

/// <summary>When the gateway last began a recording on a Polar, or tried to. Every earlier recording is finished.</summary>
/// <param name="CalendarS">By the clock that names its folders, in seconds since 1970.</param>
/// <param name="UtcS">By ours.</param>
internal sealed record PolarCut(double CalendarS, double UtcS);
