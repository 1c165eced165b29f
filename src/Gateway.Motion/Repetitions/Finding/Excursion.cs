namespace Gateway.Motion.Repetitions.Finding;

/// <summary>One rise of the wrist along the task's axis, and its fall if that has come, as indices of the path.</summary>
/// <param name="Out">Where it last passes 45 % of the way up.</param>
/// <param name="Top">Where it is highest.</param>
/// <param name="Back">Where it has come 55 % of the way down; null until it has.</param>
/// <param name="SizeM">From its lowest point before to the top.</param>
internal readonly record struct Excursion(int Out, int Top, int? Back, double SizeM)
{
    private const double FallShare = 0.55;

    /// <summary>Every rise that is large enough. One that is larger than usual need fall only as far as usual.</summary>
    public static List<Excursion> All(WristPath path, Stretch within, Vec3 axis, double leastM, double usualM)
    {
        double Height(int index) => path.PositionM[index].Dot(axis);
        var (all, valley, top) = (new List<Excursion>(), within.First, within.First);
        for (var i = within.First; i <= within.Last + 1; i++)
        {
            var sizeM = Height(top) - Height(valley);
            var downM = Height(top) - FallShare * Math.Min(sizeM, usualM);
            if (sizeM >= leastM && (i > within.Last || Height(i) < downM))
            {
                var leaving = top;
                while (Height(leaving) > downM) leaving--;
                all.Add(new(leaving, top, i <= within.Last ? i : null, sizeM));
                (valley, top) = (i, i);
            }

            if (i > within.Last) break;
            if (Height(i) < Height(valley)) (valley, top) = (i, i);
            if (Height(i) > Height(top)) top = i;
        }

        return all;
    }

    /// <summary>Every rise and every fall of at least <paramref name="leastM"/>, from one turning point to the next.</summary>
    public static List<Stretch> Legs(WristPath path, int from, Vec3 axis, double leastM)
    {
        double Height(int index) => path.PositionM[index].Dot(axis);
        var (legs, low, high, sense) = (new List<Stretch>(), from, from, 0);
        for (var i = from; i < path.Count; i++)
        {
            if (Height(i) > Height(high) && sense >= 0) high = i;
            if (Height(i) < Height(low) && sense <= 0) low = i;
            if (sense >= 0 && Height(high) - Height(i) >= leastM)
            {
                if (sense > 0) legs.Add(new(low, high));
                (sense, low) = (-1, i);
            }
            else if (sense <= 0 && Height(i) - Height(low) >= leastM)
            {
                if (sense < 0) legs.Add(new(high, low));
                (sense, high) = (1, i);
            }
        }

        if (sense != 0) legs.Add(Stretch.Between(low, high));
        return legs;
    }
}
