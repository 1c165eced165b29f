namespace Gateway.Worker.Demo;

/// <summary>
/// How a simulated patient's weeks have gone. The figures are invented to look plausible, and are evidence of nothing.
/// </summary>
/// <param name="Patient">Their id.</param>
/// <param name="Gateway">Their gateway's id.</param>
/// <param name="Side">The affected arm: <c>left</c> or <c>right</c>.</param>
internal sealed record PatientStory(string Patient, string Gateway, string Side)
{
    /// <summary>Daily use of the affected arm, at the start and by now.</summary>
    public double FirstUseMinutes { get; init; } = 60;

    public double LastUseMinutes { get; init; } = 90;

    /// <summary>By now, from 0 for none to 1 for severe.</summary>
    public double Impairment { get; init; } = 0.5;

    /// <summary>How much greater the impairment was at the start.</summary>
    public double Recovery { get; init; } = 0.2;

    /// <summary>Use has been halved for this many days.</summary>
    public int FallDays { get; init; }

    /// <summary>The affected wrist's sensor has lain on the table for this many days.</summary>
    public int UnwornDays { get; init; }

    /// <summary>Nothing has come from the gateway for this many days.</summary>
    public int SilentDays { get; init; }

    /// <summary>The gateway has an impairment model and a healthy reference, both of simulated people.</summary>
    public bool HasModels { get; init; }
}
