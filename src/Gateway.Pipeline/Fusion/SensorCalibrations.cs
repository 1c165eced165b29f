using Gateway.Motion;

namespace Gateway.Pipeline.Fusion;

/// <summary>What the rest of the gateway tells the calibration of the sensors.</summary>
internal sealed class SensorCalibrations
{
    private readonly string?[] _sensors = new string?[Sites.Count];

    /// <summary>While it is set, as through an assessment, no sensor's correction changes. Learning goes on.</summary>
    public bool IsHeld { get; set; }

    /// <summary>The address or port of a site's sensor. What was learnt under another is not used.</summary>
    public string? this[Site site]
    {
        get => _sensors[(int)site];
        set => _sensors[(int)site] = value;
    }
}
