using Gateway.Motion;

namespace Gateway.Sensors.Clocks;

/// <summary>Gives the samples of one connection their times on the steady clock. It may hold some back while in doubt.</summary>
internal interface ISampleClock
{
    /// <summary>The holes left so far, in samples.</summary>
    long LostSamples { get; }

    /// <summary>Takes samples that arrived together, and appends those whose time is now known.</summary>
    /// <param name="samples">At least one.</param>
    /// <param name="arrivalS">When they arrived, on the steady clock.</param>
    /// <param name="isOneBehind">One more sample had arrived by then, and is not among them.</param>
    /// <param name="timed">Takes samples with rising times.</param>
    void Add(ReadOnlySpan<ImuSample> samples, double arrivalS, bool isOneBehind, List<ImuSample> timed);

    /// <summary>Appends what is held back, because no more is coming for now.</summary>
    void Flush(List<ImuSample> timed);
}

/// <summary>The rates that a sensor may be running at.</summary>
/// <param name="AskedHz">What it was configured for.</param>
/// <param name="PossibleHz">Every rate that the product has, since it may have ignored that.</param>
internal sealed record SampleRates(double AskedHz, IReadOnlyList<double> PossibleHz)
{
    /// <summary>What it says it is set to, if it answers.</summary>
    public double? ConfirmedHz { get; set; }

    public double NominalHz => ConfirmedHz ?? AskedHz;

    /// <summary>The rate read back or, from a sensor that does not answer, the slowest setting that explains a rate.</summary>
    public double SettingFor(double rateHz)
    {
        if (ConfirmedHz is { } setHz) return setHz;
        for (var i = 0; i < PossibleHz.Count; i++)
        {
            if (PossibleHz[i] > 0.9 * rateHz) return PossibleHz[i];
        }

        return rateHz;
    }

    /// <summary>Samples that come steadily faster than this are a recording played fast, not a sensor.</summary>
    public double FastestRealHz => 1.2 * (ConfirmedHz ?? PossibleHz.Max());
}
