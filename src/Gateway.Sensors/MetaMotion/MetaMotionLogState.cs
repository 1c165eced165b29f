namespace Gateway.Sensors.MetaMotion;

/// <summary>What is needed to read a MetaMotion's entries, which state neither what they hold nor its range.</summary>
internal sealed class MetaMotionLogState
{
    /// <summary>By the reset id of the entries.</summary>
    public Dictionary<int, MetaMotionLayout> Layouts { get; set; } = [];

    /// <summary>The x and y that ended the last confirmed page, whose z begins the next.</summary>
    public MetaMotionEntry? FirstHalf { get; set; }

    /// <summary>The rate at which the board's macro starts its log after a reset; null if it is not known to have one.</summary>
    public double? BootRateHz { get; set; }
}
