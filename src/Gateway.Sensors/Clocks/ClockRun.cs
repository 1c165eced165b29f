namespace Gateway.Sensors.Clocks;

/// <summary>One moment, by a sensor's clock and in seconds of UTC since 1970.</summary>
/// <param name="SensorS">What the sensor's clock read.</param>
/// <param name="UtcS">What ours read.</param>
/// <param name="IsAfterJump">One of the clocks jumped at some unknown time before, so it vouches for nothing earlier.</param>
internal readonly record struct ClockTie(double SensorS, double UtcS, bool IsAfterJump = false);

/// <summary>A sensor's clock from one reset to the next, and the moments at which it was compared with ours.</summary>
internal sealed class ClockRun
{
    /// <summary>Ten times a watch crystal's drift; a slow answer, or a small correction of our own clock.</summary>
    private const double MostDrift = 500e-6, MostStepS = 5;

    /// <summary>Ties are good to a tenth of a second or so. Closer ones would show that error and nothing of the drift.</summary>
    private const double ClosestTiesS = 60, ShortestForDriftS = 3 * 3600;

    private const int MostTies = 32;

    public long Id { get; set; }

    /// <summary>At least one, rising by the sensor's clock.</summary>
    public List<ClockTie> Ties { get; set; } = [];

    /// <summary>Whether both clocks can have run steadily from one tie to the other.</summary>
    public static bool Agree(ClockTie earlier, ClockTie later) =>
        Math.Abs(later.UtcS - earlier.UtcS - (later.SensorS - earlier.SensorS))
        <= MostStepS + MostDrift * Math.Abs(later.UtcS - earlier.UtcS);

    public void Add(ClockTie tie)
    {
        var agrees = Agree(Ties[^1], tie);
        if (agrees && tie.SensorS - Ties[^1].SensorS < ClosestTiesS) return;

        // A clock that went back gives readings that it has given before, and those can no longer be told apart.
        if (tie.SensorS <= Ties[^1].SensorS) Ties.Clear();
        Ties.Add(tie with { IsAfterJump = !agrees });
        if (Ties.Count > MostTies) Ties.RemoveAt(LeastNeededTie());
    }

    /// <summary>Seconds of UTC gained for each of the sensor's since the last jump; null if that is too short.</summary>
    public double? MeasureDrift()
    {
        var (first, last) = (Ties[Math.Max(0, Ties.FindLastIndex(tie => tie.IsAfterJump))], Ties[^1]);
        var spanS = last.SensorS - first.SensorS;
        return spanS >= ShortestForDriftS ? (last.UtcS - first.UtcS) / spanS - 1 : null;
    }

    /// <summary>Interpolates between the ties on either side, and goes by the drift beyond the first and the last.</summary>
    public (double UtcS, bool IsSure) ToUtc(double sensorS, double drift)
    {
        var next = Ties.Count;
        while (next > 0 && Ties[next - 1].SensorS > sensorS) next--;
        var isSure = next == Ties.Count || !Ties[next].IsAfterJump;
        if (isSure && next > 0 && next < Ties.Count) return (Between(Ties[next - 1], Ties[next], sensorS), true);

        var nearest = Ties[Math.Max(0, next - 1)];
        return (nearest.UtcS + (sensorS - nearest.SensorS) * (1 + drift), isSure);
    }

    private static double Between(ClockTie from, ClockTie to, double sensorS) =>
        from.UtcS + (to.UtcS - from.UtcS) * ((sensorS - from.SensorS) / (to.SensorS - from.SensorS));

    /// <summary>The tie that its neighbours predict best. Those at a jump stay.</summary>
    private int LeastNeededTie()
    {
        var (least, leastErrorS) = (0, double.MaxValue);
        for (var i = 1; i < Ties.Count - 1; i++)
        {
            if (Ties[i].IsAfterJump || Ties[i + 1].IsAfterJump) continue;
            var errorS = Math.Abs(Between(Ties[i - 1], Ties[i + 1], Ties[i].SensorS) - Ties[i].UtcS);
            if (errorS < leastErrorS) (least, leastErrorS) = (i, errorS);
        }

        // With a jump at every other tie, the oldest goes, and what came before it can no longer be vouched for.
        if (least == 0) Ties[1] = Ties[1] with { IsAfterJump = true };
        return least;
    }
}
