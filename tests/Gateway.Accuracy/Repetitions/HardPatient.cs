using Gateway.Motion;
using Gateway.Testing;

namespace Gateway.Accuracy.Repetitions;

/// <summary>One way for a patient or their sensor to be hard to measure.</summary>
/// <param name="Name">As on the accuracy page.</param>
/// <param name="IsTarget">The pooled targets cover it.</param>
internal sealed record Condition(string Name, bool IsTarget = true)
{
    /// <summary>
    /// Changes what the person means to do, and with it the truth. It is given which leg of a drink to halt in.
    /// </summary>
    public Func<OpticalMovement, Random, int?, OpticalMovement> Intended { get; init; } = (movement, _, _) => movement;

    /// <summary>Adds what they do not mean, which the truth leaves out.</summary>
    public Func<OpticalMovement, Random, OpticalMovement> Unintended { get; init; } = (movement, _) => movement;

    public VirtualSensor Sensor { get; init; } = new();
}

/// <summary>A real person's movement under a <see cref="Condition"/>: what the sensor reads, and the truth.</summary>
internal sealed record HardPatient(OpticalMovement Intended, List<ImuSample> Samples)
{
    private static readonly VirtualSensor Cheap = new(0.02, 0.3, 1 * Units.RadPerDeg);

    public static IReadOnlyList<Condition> Conditions { get; } =
    [
        new("unedited", IsTarget: false),
        new("halt of 2 s") { Intended = (movement, random, leg) => movement.Halting(2, random, leg) },
        new("halt of 4 s") { Intended = (movement, random, leg) => movement.Halting(4, random, leg) },
        new("3× slower") { Intended = (movement, _, _) => movement.Slowed(3) },
        new("2 % scale error") { Sensor = Cheap },
        new("tremor, 3 Hz") { Unintended = (movement, random) => movement.Shaking(3, 0.005, random) },
        new("tremor, 5 Hz") { Unintended = (movement, random) => movement.Shaking(5, 0.005, random) },
        new("fidgeting") { Unintended = (movement, random) => movement.Fidgeting(0.008, 0.8, random) },
        new("40 % size") { Intended = (movement, _, _) => movement.Shrunk(0.4) },
        new("shifted hand") { Unintended = (movement, random) => movement.Shifted(0.15, random) },
        new("wandering tremor, 4 Hz", IsTarget: false)
        {
            Unintended = (movement, random) => movement.Shaking(4, 0.005, random, wanders: true),
        },
        new("restless throughout", IsTarget: false) { Unintended = (movement, random) => movement.Restless(0.003, random) },
        new("3× slower, 2 % scale error", IsTarget: false) { Intended = (movement, _, _) => movement.Slowed(3), Sensor = Cheap },
        new("1 % lost, no timestamps", IsTarget: false) { Sensor = new() { Loss = 0.01 } },
        new("5 % lost, no timestamps", IsTarget: false) { Sensor = new() { Loss = 0.05 } },
        new("2 % scale error, 1 % skew, 4°/s", IsTarget: false)
        {
            Sensor = Cheap with { Skew = 0.01, BiasRadps = 4 * Units.RadPerDeg },
        },
        new("tremor with a harmonic, 5 Hz", IsTarget: false)
        {
            Unintended = (movement, random) => movement.ShakingRoughly(5, 0.005, random),
        },
        new("tremor only in movement, 4 Hz", IsTarget: false)
        {
            Unintended = (movement, random) => movement.ShakingInAction(4, 0.005, random),
        },
    ];

    /// <summary>Every second person, in order of name, was set aside before the method was tuned.</summary>
    public static List<string> People(string task, bool setAside) =>
    [
        .. Directory.GetDirectories(SharedData.PathOf($"data/{task}")).Select(folder => Path.GetFileName(folder))
            .Order(StringComparer.Ordinal).Where((_, index) => index % 2 == 1 == setAside),
    ];

    public static HardPatient Make(string task, OpticalMovement person, Condition condition, int seed)
    {
        var random = new Random(seed);
        var intended = condition.Intended(person, random, task == "drinking" ? random.Next(3) : null);
        return new(intended, condition.Sensor.Read(condition.Unintended(intended, random), random));
    }
}
