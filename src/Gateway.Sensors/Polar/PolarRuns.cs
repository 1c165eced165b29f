using Gateway.Sensors.Clocks;

namespace Gateway.Sensors.Polar;

/// <summary>
/// A Polar does not say when its clock was reset or set. So the gateway numbers the runs itself, beginning one at each jump that
/// it sees, and gives a recording to a run only if it can be from no other.
/// </summary>
internal static class PolarRuns
{
    /// <summary>More than a frame, and than the error of a tie or a day's drift.</summary>
    private const double SlackS = 20;

    /// <summary>Whether a tie belongs to the latest run.</summary>
    public static bool Continues(ClockHistory clock, ClockTie tie) =>
        clock.Runs is [.., var run] && ClockRun.Agree(run.Ties[^1], tie);

    /// <summary>The one run by which a recording was made while that run lasted, and after the last fetch; or null.</summary>
    public static long? Find(ClockHistory clock, double firstS, double lastS, double fetchedUtcS, double nowUtcS)
    {
        long? found = null;
        for (var i = 0; i < clock.Runs.Count; i++)
        {
            var run = clock.Runs[i];
            var earliestS = Math.Max(fetchedUtcS, i > 0 ? clock.Runs[i - 1].Ties[^1].UtcS : double.MinValue);
            var latestS = i + 1 < clock.Runs.Count ? clock.Runs[i + 1].Ties[0].UtcS : nowUtcS;
            if (run.ToUtc(firstS, clock.Drift).UtcS < earliestS - SlackS || run.ToUtc(lastS, clock.Drift).UtcS > latestS + SlackS)
                continue;
            if (found is not null) return null;
            found = run.Id;
        }

        return found;
    }
}
