namespace Gateway.Sensors.MetaMotion;

/// <summary>What is needed to read a MetaMotion's entries, which state neither what they hold nor its range.</summary>
internal sealed class MetaMotionLogState
{
    /// <summary>By the reset id of the entries.</summary>
    public Dictionary<int, MetaMotionLayout> Layouts { get; set; } = [];

    /// <summary>The x and y that ended the last confirmed page, whose z begins the next.</summary>
    public MetaMotionEntry? FirstHalf { get; set; }
}

/// <param name="XyLogger">The id of the logger of x and y.</param>
/// <param name="ZLogger">That of z.</param>
/// <param name="CountsPerG">The scale.</param>
/// <param name="SinceS">From when this holds, by the board's clock.</param>
internal sealed record MetaMotionLayout(int XyLogger, int ZLogger, double CountsPerG, double SinceS);

/// <summary>One entry of a log: four bytes of data from one logger.</summary>
internal readonly record struct MetaMotionEntry(int Logger, int ResetId, uint Tick, int Data);
