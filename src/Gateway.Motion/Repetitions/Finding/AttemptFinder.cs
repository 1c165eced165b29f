namespace Gateway.Motion.Repetitions.Finding;

/// <summary>Finds every attempt in a path, judging each against the person's own others.</summary>
/// <param name="kind">The task.</param>
/// <param name="path">The path.</param>
/// <param name="within">The part of it to look in.</param>
/// <param name="axis">The way out.</param>
/// <param name="usualM">How far this person usually goes along it.</param>
internal sealed class AttemptFinder(RepetitionKind kind, WristPath path, Stretch within, Vec3 axis, double usualM)
{
    // Shares of the usual size. Below the first is fidgeting; an attempt outside the other two is not like the rest.
    private const double LeastShare = 0.35, LeastValidShare = 0.5, MostValidShare = 2;

    /// <summary>A hand that has covered this share of its usual way has got there.</summary>
    private const double FullShare = 0.75;

    private const double OffCourseRad = 50 * Units.RadPerDeg;

    /// <summary>Someone who leans to the cup still lifts the wrist by a third as far as it travels.</summary>
    private const double LeastLiftOfSpan = 0.2;

    /// <summary>A drink that seems to end further than this from its start was not followed rightly.</summary>
    private const double MostDriftM = 0.4;

    private readonly HomeFinder _homes = new(path, kind == RepetitionKind.Drink, usualM);

    private bool IsDrink => kind == RepetitionKind.Drink;

    private int End => within.Last;

    public List<Attempt> Find()
    {
        var lifts = new Lifts(path, _homes, usualM);
        var excursions = Excursion.All(path, within, axis, Math.Max(OwnPattern.LeastSizeM, LeastShare * usualM), usualM);
        if (IsDrink) lifts.DropFailedTries(excursions, within.First);

        var (attempts, since) = (new List<Attempt>(), within.First);
        void AddTripsUntil(int last, bool isFollowed)
        {
            if (!IsDrink || last <= since) return;
            foreach (var trip in lifts.TripsWithin(new(since, last)))
                attempts.Add(Attempt.Failed(trip, RepetitionFault.NoLift) with { IsFollowed = isFollowed });
        }

        foreach (var (number, excursion) in excursions.Index())
        {
            var next = number + 1 < excursions.Count ? excursions[number + 1].Out : (int?)null;
            var attempt = Bound(excursion, Math.Min(since, excursion.Out), next);
            AddTripsUntil(attempt.Span.First - 1, isFollowed: true);
            attempts.Add(attempt);
            since = attempt.Span.Last + 1;
        }

        AddTripsUntil(End, isFollowed: false);
        return attempts;
    }

    private Attempt Bound(Excursion excursion, int since, int? next)
    {
        Home? after = excursion.Back is null ? null : _homes.After(excursion, next ?? End);
        var outermost = _homes.Before(excursion, since);

        // A reach ends before its way back does. So that shows home only once it is over, and the one before is as good.
        var isFirstReach = kind == RepetitionKind.Reach && path.TravelM(outermost.Index, since).Dot(axis) < usualM / 2;
        var showsHome = kind != RepetitionKind.Reach || (isFirstReach && (next is not null || after?.RestS >= 0.5));
        var before = showsHome ? _homes.Before(excursion, since, after) : outermost;
        var mayFollowShift = IsDrink || (isFirstReach && !showsHome);
        var target = new Home(excursion.Top, before.Index, -before.WayM);

        // The threshold depends on the peak speed, which depends on the bounds.
        var span = new Stretch(excursion.Out, kind == RepetitionKind.Reach ? Arrival(excursion) : excursion.Back ?? End);
        for (var pass = 0; pass < 2; pass++)
        {
            var last = kind == RepetitionKind.Reach ? Edge(span, excursion.Out, target, excursion.Back ?? End)
                : after is { } home ? Edge(span, excursion.Back!.Value, home, next ?? End)
                : End;
            span = new(Edge(span, excursion.Out, before, since, mayFollowShift), last);
        }

        var wayOutM = path.TravelM(span.First, excursion.Top);
        var (sizeM, hasStopped) = (wayOutM.Dot(axis), span.Last < End);
        var isBack = after is { } rest && IsBack(span, before, rest, outermost);
        return new(span, sizeM, wayOutM)
        {
            Share = sizeM / usualM,
            HasStopped = hasStopped,
            HasArrived = hasStopped && (kind == RepetitionKind.Reach ? sizeM >= FullShare * usualM : isBack),
            IsFollowed = hasStopped && (next is not null || (kind == RepetitionKind.Reach && excursion.Back is not null)),
            Fault = FaultOfShape(span, wayOutM)
                ?? (IsDrink && hasStopped && IsPartOfADrink(span, before.Work, after!.Value.Work)
                    ? RepetitionFault.Partial : null),
        };
    }

    private int Edge(Stretch movement, int underWay, Home goal, int limit, bool mayFollowShift = false) =>
        new MovementEdge(path, underWay, goal, limit)
        {
            MayFollowShift = mayFollowShift,
            ThresholdMps = path.ThresholdMps(movement),
            StrokeS = usualM / path.PeakMps(movement),
            // Wider at a reach's start than at its end, so that a restless hand's stirring before it is left out.
            NearM = IsDrink
                ? Math.Max(0.15 * goal.WayM.Length, 0.04 * usualM)
                : (limit > underWay ? 0.06 : 0.1) * goal.WayM.Length,
            AwayM = IsDrink ? Math.Max(0.6 * goal.WayM.Length, 0.15 * usualM) : 0.25 * goal.WayM.Length,
            IsDrink = IsDrink,
        }.Find();

    /// <summary>Where a reach has first covered nine tenths of its way.</summary>
    private int Arrival(Excursion reach)
    {
        var index = reach.Out;
        while (path.TravelM(index, reach.Top).Dot(axis) > 0.1 * reach.SizeM) index++;
        return index;
    }

    /// <summary>The hand has come about as far back as it ever went out and, after a drink, is down on the table.</summary>
    private bool IsBack(Stretch span, Home before, Home after, Home outermost) =>
        path.TravelM(after.Work, span.Last, alongTable: IsDrink).Length > FullShare * outermost.WayM.Length - _homes.LeastWayM
        && (!IsDrink || path.TravelM(after.Work, span.Last).Z < path.TravelM(before.Work, span.First).Z + _homes.LeastWayM);

    private RepetitionFault? FaultOfShape(Stretch span, Vec3 wayOutM) => wayOutM.Dot(axis) switch
    {
        _ when IsDrink && span.Last < End && path.DistanceM(span.First, span.Last) > MostDriftM => RepetitionFault.Drift,
        var sizeM when IsDrink && (sizeM < LeastLiftOfSpan * path.SpanM(span) || !TipsTheGlass(span)) => RepetitionFault.NoLift,
        var sizeM when sizeM > MostValidShare * usualM => RepetitionFault.OffTask,
        _ when !IsDrink && wayOutM.AngleToRad(axis) > OffCourseRad => RepetitionFault.OffTask,
        var sizeM when kind == RepetitionKind.OutAndBack && span.Last < End && path.DistanceM(span.First, span.Last) > 0.5 * sizeM
            => RepetitionFault.OffTask,
        var sizeM when sizeM < LeastValidShare * usualM => RepetitionFault.TooSmall,
        _ => null,
    };

    /// <summary>A resting forearm that the trunk carries along may rise, but hardly tilts.</summary>
    private bool TipsTheGlass(Stretch drink) =>
        path.TiltRad[WristPath.Best(drink, index => path.TiltRad[index])] > 6 * Units.RadPerDeg;

    /// <summary>It has a reach and no return, or the reverse. Measured so, a hesitant arm would seem quick and smooth.</summary>
    private bool IsPartOfADrink(Stretch drink, int lifted, int putDown)
    {
        var outM = path.TravelM(drink.First, lifted, alongTable: true).Length;
        var backM = path.TravelM(putDown, drink.Last, alongTable: true).Length;
        if (backM < _homes.LeastWayM && outM > backM + 1.5 * _homes.LeastWayM) return true;
        return Math.Min(outM, backM) < 0.3 * Math.Max(outM, backM) - _homes.LeastWayM
            && DrinkPhases.Of(path, drink) is { Lifted: null, PutDown: not null } or { Lifted: not null, PutDown: null };
    }
}
