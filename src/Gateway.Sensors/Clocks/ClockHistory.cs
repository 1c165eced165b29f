namespace Gateway.Sensors.Clocks;

/// <summary>The runs of one sensor's clock from which its log may still hold samples.</summary>
internal sealed class ClockHistory
{
    private const int MostRuns = 8;

    /// <summary>The one tied last comes last.</summary>
    public List<ClockRun> Runs { get; set; } = [];

    /// <summary>Seconds of UTC gained for each of the sensor's. It belongs to the crystal, so it outlives resets.</summary>
    public double Drift { get; set; }

    public ClockRun? Find(long runId)
    {
        foreach (var run in Runs)
        {
            if (run.Id == runId) return run;
        }

        return null;
    }

    public void Tie(long runId, ClockTie tie)
    {
        var run = Find(runId);
        run?.Add(tie);
        run ??= new ClockRun { Id = runId, Ties = [tie] };
        Runs.Remove(run);
        Runs.Add(run);
        if (Runs.Count > MostRuns) Runs.RemoveAt(0);
        Drift = run.MeasureDrift() ?? Drift;
    }

    /// <summary>For when the log holds nothing older. A sensor may use their ids again.</summary>
    public void ForgetEarlierRuns() => Runs.RemoveRange(0, Math.Max(0, Runs.Count - 1));

    /// <summary>A run that is null or was never tied is guessed to be like the latest.</summary>
    public (double UtcS, bool IsSure) ToUtc(long? runId, double sensorS) => runId is { } id && Find(id) is { } run
        ? run.ToUtc(sensorS, Drift)
        : (Runs.Count > 0 ? Runs[^1].ToUtc(sensorS, Drift).UtcS : sensorS, false);
}
