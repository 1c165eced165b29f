namespace Gateway.Motion.Repetitions;

/// <summary>Where the five phases of a drink meet, in ticks from its start.</summary>
/// <param name="Lifted">Forward transport begins; null if the hand did not slow down at the glass.</param>
/// <param name="AtMouth">The drink phase.</param>
/// <param name="PutDown">The return begins; null if the hand did not slow down at the table.</param>
internal readonly record struct DrinkPhases(int? Lifted, Stretch AtMouth, int? PutDown)
{
    /// <summary>The glass is at the mouth while the wrist is above this share of its rise.</summary>
    private const double MouthShare = 0.85;

    /// <summary>How far the wrist moves while the hand grasps or releases.</summary>
    private const double GraspM = 0.05;

    /// <summary>The glass may stand so close that the wrist travels little more than this to reach it.</summary>
    private const double LeastReachM = 0.03;

    public static DrinkPhases Of(WristPath path, Stretch drink)
    {
        var position = path.PositionM;
        var top = drink.First;
        for (var i = top; i <= drink.Last; i++) top = position[i].Z > position[top].Z ? i : top;

        var mouthM = double.Lerp(position[drink.First].Z, position[top].Z, MouthShare);
        var (first, last) = (drink.First, drink.Last);
        while (first < top && position[first].Z < mouthM) first++;
        while (last > top && position[last].Z < mouthM) last--;

        return new(
            AtGlass(path, drink.First, first) - drink.First,
            new(first - drink.First, last - drink.First),
            AtGlass(path, drink.Last, last) - drink.First);
    }

    /// <summary>
    /// Where the glass leaves or meets the table, between the hand at home and at the mouth, in either order of time. The
    /// glass stands at the corner of that path, and this is the dip in speed near the corner that is closest to the mouth.
    /// </summary>
    public static int? AtGlass(WristPath path, int home, int mouth)
    {
        var step = Math.Sign(mouth - home);
        var halfwayUpM = (path.PositionM[home].Z + path.PositionM[mouth].Z) / 2;
        double Detour(int via) => path.DistanceM(home, via) + path.DistanceM(via, mouth);
        var corner = home;
        for (var i = home; i != mouth; i += step)
        {
            if (path.PositionM[i].Z < halfwayUpM && Detour(i) > Detour(corner)) corner = i;
        }

        var away = home;
        for (var travelledM = 0.0; away != mouth && travelledM < LeastReachM; away += step)
            travelledM += path.SpeedMps[away] * Grid.StepS;

        var speed = path.SpeedMps;
        var slowMps = 0.4 * path.SpeedMps[path.Fastest(new(Math.Min(home, mouth), Math.Max(home, mouth)))];
        for (var i = mouth - step; (i - away) * step > 0; i -= step)
        {
            var isDip = speed[i] < slowMps && speed[i] <= speed[i - 1] && speed[i] <= speed[i + 1];
            if (isDip && path.DistanceM(corner, i) < GraspM) return i;
        }

        return null;
    }
}
