using Gateway.Motion;

namespace Gateway.Accuracy.Repetitions;

/// <summary>Edits that make a fluent movement that of an impaired arm.</summary>
internal static class Impairments
{
    /// <summary>
    /// Slows to a stop over 0.4 s, and sets off likewise, somewhere from 25 to 75 % along each repetition's path.
    /// </summary>
    /// <param name="movement">What to edit.</param>
    /// <param name="haltS">How long the hand stands still.</param>
    /// <param name="random">Chooses the place.</param>
    /// <param name="leg">Of a drink: 0 on the way to the glass, 1 in the lift, 2 on the way home. Null for a reach.</param>
    public static OpticalMovement Halting(this OpticalMovement movement, double haltS, Random random, int? leg = null)
    {
        const int EaseTicks = 40;
        var places = new List<double> { 0 };
        void GoOn(double pace) => places.Add(places[^1] + pace);
        foreach (var repetition in movement.Repetitions())
        {
            var (first, last) = leg is { } which ? Legs(movement, repetition)[which] : (repetition.First, repetition.Last);
            var lengthM = Enumerable.Range(first, last - first).Sum(movement.SpeedMps) * (0.25 + 0.5 * random.NextDouble());
            while ((lengthM -= movement.SpeedMps(first)) > 0) first++;
            while (places[^1] < first - EaseTicks / 2) GoOn(1);
            for (var i = 0; i < EaseTicks; i++) GoOn(1 - Ease(i / (double)EaseTicks));
            for (var i = 0; i < Grid.Ticks(haltS); i++) GoOn(0);
            for (var i = 0; i < EaseTicks; i++) GoOn(Ease(i / (double)EaseTicks));
        }

        while (places[^1] < movement.Count - 2) GoOn(1);
        return movement.Retimed(places);
    }

    public static OpticalMovement Slowed(this OpticalMovement movement, double times) =>
        movement.Retimed([.. Enumerable.Range(0, (int)((movement.Count - 1) * times)).Select(tick => tick / times)]);

    /// <summary>Shrinks the path and the turns towards the first pose.</summary>
    public static OpticalMovement Shrunk(this OpticalMovement movement, double share) => movement with
    {
        PositionM = Array.ConvertAll(movement.PositionM, positionM => Vec3.Lerp(movement.PositionM[0], positionM, share)),
        Orientation = Array.ConvertAll(movement.Orientation, each =>
            Quat.FromRotationVector((each * movement.Orientation[0].Inverse()).ToRotationVector() * share)
                * movement.Orientation[0]),
    };

    /// <summary>A tremor that never stops. One that wanders swings by 0.3 Hz and by a third of its size.</summary>
    public static OpticalMovement Shaking(
        this OpticalMovement movement, double hz, double amplitudeM, Random random, bool wanders = false)
    {
        var (direction, wander) = ((Direction(random) + Vec3.UnitZ * random.NextDouble() * 2).Normalized(), wanders ? 1 : 0);
        return movement.Displaced(tick =>
        {
            var timeS = Grid.TimeS(tick);
            var phase = 2 * Math.PI * (hz * timeS + wander * 0.3 / 0.9 * Math.Sin(0.9 * timeS));
            return direction * (amplitudeM * (1 + wander * Math.Sin(1.3 * timeS) / 3) * Math.Sin(phase));
        });
    }

    /// <summary>
    /// Wandering of 0.5 to 2 Hz with this RMS on each axis, from 1 s until shortly before the first repetition.
    /// </summary>
    public static OpticalMovement Fidgeting(this OpticalMovement movement, double rmsM, double untilBeforeS, Random random)
    {
        var (wandering, endS) = (Wandering(rmsM, 0.5, 2, random), Grid.TimeS(movement.Repetitions()[0].First) - untilBeforeS);
        return movement.Displaced(tick =>
            wandering(tick) * Ease((Grid.TimeS(tick) - 1) / 0.5) * Ease((endS - Grid.TimeS(tick)) / 0.5));
    }

    /// <summary>A tremor that turns with the forearm and goes round an ellipse, with a second harmonic of a quarter.</summary>
    public static OpticalMovement ShakingRoughly(this OpticalMovement movement, double hz, double amplitudeM, Random random)
    {
        var across = Quat.FromAxisAngle(Vec3.UnitX, 2 * Math.PI * random.NextDouble());
        return movement.Displaced(tick =>
        {
            var phase = 2 * Math.PI * hz * Grid.TimeS(tick);
            var inLimb = new Vec3(0, Math.Sin(phase) + Math.Sin(2 * phase + 1) / 4, 0.3 * Math.Cos(phase));
            return (movement.Orientation[tick] * across).Rotate(inLimb * amplitudeM);
        });
    }

    /// <summary>A tremor that sets in with each repetition, and dies down over half a second after it.</summary>
    public static OpticalMovement ShakingInAction(this OpticalMovement movement, double hz, double amplitudeM, Random random)
    {
        var (shaking, repetitions) = (movement.Shaking(hz, amplitudeM, random), movement.Repetitions());
        double Share(int tick) =>
            repetitions.Max(each => Ease((tick - each.First) / 40.0) * Ease((each.Last + 50 - tick) / 50.0));
        return movement.Displaced(tick => (shaking.PositionM[tick] - movement.PositionM[tick]) * Share(tick));
    }

    /// <summary>Wandering of 0.3 to 1.5 Hz that never stops.</summary>
    public static OpticalMovement Restless(this OpticalMovement movement, double rmsM, Random random) =>
        movement.Displaced(Wandering(rmsM / Math.Sqrt(3), 0.3, 1.5, random));

    /// <summary>Slides the hand along the table from 2 to 2.8 s, in any direction. The task is then done from there.</summary>
    public static OpticalMovement Shifted(this OpticalMovement movement, double distanceM, Random random)
    {
        var byM = Direction(random) * distanceM;
        var turnRad = movement.Orientation[0].Rotate(Vec3.UnitX).Cross(byM).Z / 0.35;
        double Share(int tick) => Ease((Grid.TimeS(tick) - 2) / 0.8);
        return movement with
        {
            PositionM = [.. movement.PositionM.Select((positionM, tick) => positionM + byM * Share(tick))],
            Orientation =
                [.. movement.Orientation.Select((each, tick) => Quat.FromAxisAngle(Vec3.UnitZ, turnRad * Share(tick)) * each)],
        };
    }

    /// <summary>The reach and the return are taken to be the drink's first and last 12 % of path.</summary>
    private static (int First, int Last)[] Legs(OpticalMovement movement, TrueRepetition drink)
    {
        int Along(double share)
        {
            var (tick, leftM) = (drink.First, share * drink.PathLengthM);
            while ((leftM -= movement.SpeedMps(tick) * Grid.StepS) > 0) tick++;
            return tick;
        }

        return [(drink.First, Along(0.12)), (Along(0.2), Along(0.45)), (Along(0.88), drink.Last)];
    }

    private static Func<int, Vec3> Wandering(double rmsM, double lowHz, double highHz, Random random)
    {
        const int Waves = 8;
        var waves = Enumerable.Range(0, 3 * Waves)
            .Select(_ => (Hz: double.Lerp(lowHz, highHz, random.NextDouble()), Phase: random.NextDouble())).Chunk(Waves).ToList();
        double Axis(int axis, int tick) =>
            rmsM * Math.Sqrt(2.0 / Waves)
                * waves[axis].Sum(wave => Math.Sin(2 * Math.PI * (wave.Hz * Grid.TimeS(tick) + wave.Phase)));
        return tick => new(Axis(0, tick), Axis(1, tick), Axis(2, tick));
    }

    private static Vec3 Direction(Random random) =>
        Quat.FromAxisAngle(Vec3.UnitZ, 2 * Math.PI * random.NextDouble()).Rotate(Vec3.UnitX);

    /// <summary>The minimum-jerk step from 0 to 1.</summary>
    private static double Ease(double share) => Math.Clamp(share, 0, 1) is var t ? t * t * t * (10 - 15 * t + 6 * t * t) : 0;
}
