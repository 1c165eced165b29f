namespace Gateway.Motion.Repetitions.Finding;

/// <summary>How far and which way this person goes in this task, from their recorded attempts and those in the path.</summary>
internal sealed class OwnPattern(RepetitionKind kind)
{
    /// <summary>Less than this is within the error of the path, or a hand that is only settling.</summary>
    public const double LeastSizeM = 0.03;

    private const int Remembered = 9;

    /// <summary>Sizes within this factor of each other are tries at the same thing.</summary>
    private const double Alike = 1.6;

    private readonly Queue<(double SizeM, Vec3 WayOutM)> _recorded = [];

    /// <summary>The whole attempts that it remembers.</summary>
    public int Count => _recorded.Count;

    public void Add(Attempt whole)
    {
        _recorded.Enqueue((whole.SizeM, whole.WayOutM));
        if (Count > Remembered) _recorded.Dequeue();
    }

    /// <summary>The unit vector along which the hand goes out: up for a drink, otherwise the line that it travels most.</summary>
    /// <param name="path">The path.</param>
    /// <param name="from">Its first index that is not yet accounted for.</param>
    /// <param name="forearm">Towards the hand, if the sensor is on the right way round.</param>
    /// <param name="beginsAtHome">The path begins in the start pose, and not after a movement that went unseen.</param>
    public Vec3 Axis(WristPath path, int from, Vec3 forearm, bool beginsAtHome)
    {
        if (kind == RepetitionKind.Drink) return Vec3.UnitZ;
        var known = _recorded.Aggregate(Vec3.Zero, (sum, each) => sum + each.WayOutM);
        var line = MainLine(path, from, known);
        var outwards = Count > 0 ? line.Dot(known) : Outwardness(path, from, line, forearm, beginsAtHome);
        return outwards < 0 ? -line : line;
    }

    /// <summary>
    /// The size that most of the movement agrees on. Each leg votes with its size to the power 1.5, so that neither much
    /// fidgeting nor one large gesture outvotes a few real attempts.
    /// </summary>
    public double UsualSizeM(WristPath path, int from, Vec3 axis)
    {
        var sizes = Excursion.Legs(path, from, axis, LeastSizeM)
            .Select(leg => Math.Abs(path.TravelM(leg.First, leg.Last).Dot(axis)))
            .Concat(_recorded.SelectMany(each => (double[])[each.SizeM, each.SizeM])).Order().ToList();
        var agreeing = sizes.Select(size => sizes.FindAll(other => other >= size && other <= Alike * size))
            .MaxBy(alike => alike.Sum(size => Math.Pow(size, 1.5)));
        return agreeing is null ? LeastSizeM : agreeing[agreeing.Count / 2];
    }

    /// <summary>The principal axis of the velocity, by power iteration, with each tick weighted by its speed.</summary>
    private static Vec3 MainLine(WristPath path, int from, Vec3 knownM)
    {
        var (x, y, z) = (Vec3.Zero, Vec3.Zero, Vec3.Zero);
        void Add(Vec3 stepM)
        {
            var unit = stepM.Normalized();
            (x, y, z) = (x + stepM * unit.X, y + stepM * unit.Y, z + stepM * unit.Z);
        }

        Add(knownM * 2);

        // Half a second at a time, so that fidgeting mostly cancels.
        const int Ticks = 50;
        for (var i = from + Ticks; i < path.Count; i += Ticks) Add(path.TravelM(i - Ticks, i));

        var line = ((Vec3[])[x, y, z]).MaxBy(column => column.LengthSquared);
        for (var round = 0; round < 30; round++) line = (x * line.X + y * line.Y + z * line.Z).Normalized();
        return line == Vec3.Zero ? Vec3.UnitX : line;
    }

    /// <summary>
    /// Positive if the line points outwards. The first stroke from the start pose does, unless it is unlike the later ones
    /// and so only a shift of the hand. Reaches also tend to follow the forearm, and to rise.
    /// </summary>
    private static double Outwardness(WristPath path, int from, Vec3 line, Vec3 forearm, bool beginsAtHome)
    {
        var strokes = Excursion.Legs(path, from, line, LeastSizeM).ConvertAll(leg => path.TravelM(leg.First, leg.Last));
        var longestM = strokes.Select(stroke => stroke.Length).DefaultIfEmpty().Max();
        strokes.RemoveAll(stroke => stroke.Length < 0.4 * longestM);
        var vote = 0.8 * Math.Clamp(2 * forearm.Dot(line), -1, 1) + 0.6 * Math.Clamp(8 * line.Z, -1, 1);
        if (!beginsAtHome || strokes is not [var first, .. var later]) return vote;

        var isShift = later.Count > 0 && !later.Exists(stroke =>
            Math.Min((stroke - first).Length, (stroke + first).Length) < 0.2 * stroke.Length);
        return vote + Math.Sign(first.Dot(line)) * (isShift ? 0.1 : 2);
    }
}
