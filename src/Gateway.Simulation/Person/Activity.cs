using Gateway.Motion;

namespace Gateway.Simulation.Person;

/// <summary>One entry of a script. The person eases into it during its first 1.5 s, unless it is the first.</summary>
internal sealed class Activity
{
    private readonly Func<Choreographer, Bout> _plan;

    private Activity(Func<Choreographer, Bout> plan) => _plan = plan;

    /// <summary>Seated with the forearms on a table, which is the start pose of every task.</summary>
    public static Activity Rest(double durationS) => new(_ => Choreographer.Hold(Poses.Seated, durationS));

    /// <summary>With the arms hanging and the thumbs forward.</summary>
    public static Activity Stand(double durationS) => new(_ => Choreographer.Hold(Poses.Standing, durationS));

    /// <summary>Forward reaches and back, with a pause before each and after the last.</summary>
    public static Activity Reach(Side side, int count) => new(plan => plan.Repeat(side, count, Poses.Reach));

    /// <summary>Drinks from a glass on the table, with a pause before each and after the last.</summary>
    public static Activity Drink(Side side, int count) => new(plan => plan.Repeat(side, count, Poses.Drink));

    /// <summary>Large movements in random directions, of one arm or, given no side, of both.</summary>
    public static Activity FreeMovement(double durationS, Side? side = null) => new(plan => plan.MoveFreely(durationS, side));

    /// <summary>Handling things with raised forearms. The affected arm joins in less often, the more impaired it is.</summary>
    public static Activity Chores(double durationS) => new(plan => plan.DoChores(durationS));

    /// <summary>Straight ahead, with swinging arms.</summary>
    public static Activity Walk(double durationS) => new(plan => plan.Walk(durationS));

    /// <summary>Standing, anticlockwise, in 4 s.</summary>
    public static Activity Turn(double angleDeg) => new(_ => Choreographer.Turn(angleDeg * Units.RadPerDeg));

    /// <summary>The movements of the guided calibration: stand still, raise both arms five times, bow five times.</summary>
    public static Activity Calibrate() => new(plan => plan.Calibrate());

    /// <summary>The person rests, while these sensors lie face up on the table and cool down.</summary>
    public static Activity SensorsOnTable(double durationS, params Site[] sites) =>
        new(_ => Choreographer.Hold(Poses.Seated, durationS) with { OnTable = sites });

    public Bout Plan(Choreographer choreographer) => _plan(choreographer);
}

internal static class Scripts
{
    /// <summary>A day at home that never ends. It starts with both arms in use.</summary>
    public static IEnumerable<Activity> DailyLife(Side affected)
    {
        yield return Activity.Rest(2);
        yield return Activity.Chores(25);
        while (true)
        {
            yield return Activity.Drink(affected, 1);
            yield return Activity.Chores(20);
            yield return Activity.Rest(10);
            yield return Activity.Reach(affected, 2);
            yield return Activity.Walk(20);
            yield return Activity.Turn(180);
            yield return Activity.Chores(30);
            yield return Activity.Drink(affected.Opposite(), 1);
            yield return Activity.Rest(20);
        }
    }
}
