namespace Gateway.Messages;

/// <summary>The retained topics of arm use, relative to one gateway's prefix.</summary>
public static class UseTopics
{
    /// <summary>Today so far, as a <see cref="UseDay"/>.</summary>
    public const string Today = "use/today";

    /// <summary>One sensor's <see cref="WearStatus"/>.</summary>
    public static string Wear(string site) => "wear/" + site;
}

/// <summary>The measures that can decide whether an arm is in use.</summary>
public static class UseMeasures
{
    /// <summary>The default. Unlike <see cref="Gmac2024"/> and <see cref="Learned"/>, it judges both arms alike.</summary>
    public const string Gmac = "gmac";

    public const string Gmac2024 = "gmac2024";
    public const string Gmac2022 = "gmac2022";
    public const string GrossMovement = "gross-movement";
    public const string VectorMagnitude = "vector-magnitude";
    public const string ActivityCounts = "activity-counts";
    public const string Learned = "learned";

    public static IReadOnlyList<string> All { get; } =
        [Gmac2024, Gmac2022, GrossMovement, VectorMagnitude, ActivityCounts, Learned, Gmac];
}

public static class WearStates
{
    public const string NoSignal = "no-signal";
    public const string NotWorn = "not-worn";

    /// <summary>Moving or still, with no good evidence that it is off the body.</summary>
    public const string Worn = "worn";
}

public static class MountingSources
{
    /// <summary>The standard mounting, for want of evidence of another.</summary>
    public const string Assumed = "assumed";

    public const string Configured = "configured";

    /// <summary>Found from how gravity falls, and corrected for.</summary>
    public const string Detected = "detected";
}

/// <summary>The letters of <see cref="ArmMinute.Pattern"/>.</summary>
public static class UseLetters
{
    public const char InUse = 'u';
    public const char AtRest = 'r';

    /// <summary>Measured, and not counted as use because the person was walking.</summary>
    public const char Walking = 'w';

    /// <summary>Worn, but the measure had no answer, as when it lacks a gyroscope or the sensor is turned or may be.</summary>
    public const char Undecided = '?';

    public const char NotWorn = 'n';
    public const char NoSignal = '-';
}

/// <summary>The <see cref="Alert.Code"/> of each alert about wear and use.</summary>
public static class UseAlerts
{
    public const string SensorUnworn = "sensor-unworn";
    public const string SensorFlat = "sensor-flat";
    public const string SensorSilent = "sensor-silent";
    public const string MountingCorrected = "mounting-corrected";

    /// <summary>The sensor looks turned and was not corrected: the evidence is weak, or its mounting is configured.</summary>
    public const string MountingDoubtful = "mounting-doubtful";

    /// <summary>The accelerometer is far from 1 g at rest, and the poses seen so far are too few to correct it.</summary>
    public const string SensorMiscalibrated = "sensor-miscalibrated";

    /// <summary>A sensor's clock was reset, so a stretch of its log belongs to no day.</summary>
    public const string LogUndated = "log-undated";

    public const string SidesSwapped = "sides-swapped";
    public const string UseFalling = "use-falling";
}
