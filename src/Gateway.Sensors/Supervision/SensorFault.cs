namespace Gateway.Sensors.Supervision;

internal enum FaultKind
{
    /// <summary>Not plugged in, switched off or out of range.</summary>
    Absent,

    /// <summary>It seems to be there, but no link could be made.</summary>
    NoLink,

    /// <summary>A link was made, and then broke or fell silent.</summary>
    Dropped,

    /// <summary>It is another product, or refuses its settings.</summary>
    Unusable,
}

/// <summary>Ends one attempt to read a sensor. The message says what is wrong and what to do.</summary>
internal sealed class SensorFault(FaultKind kind, string problem, Exception? cause = null) : Exception(problem, cause)
{
    public FaultKind Kind => kind;

    public static SensorFault Unusable(string problem) => new(FaultKind.Unusable, problem);

    public static SensorFault NoAnswer(string product) =>
        new(FaultKind.Dropped, $"The {product} does not answer. Check that it is on and charged, and that Protocol names it.");
}
