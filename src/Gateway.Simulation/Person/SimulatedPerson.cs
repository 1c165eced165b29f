using System.Collections.Concurrent;
using Gateway.Motion;
using Gateway.Motion.Joints;

namespace Gateway.Simulation.Person;

/// <summary>
/// A person who follows a script while wearing sensors. Every sequence starts at time zero, is made as it is read, ends
/// with the script, and may be read on a thread of its own. It tests plumbing, and is no evidence of accuracy on people.
/// </summary>
/// <param name="settings">The person and the sensors.</param>
/// <param name="script">Enumerated once for each sequence. It may be endless.</param>
internal sealed class SimulatedPerson(PersonSettings settings, IEnumerable<Activity> script)
{
    /// <summary>How far ahead of the latest sample an interruption is put, so that no sensor has passed it yet.</summary>
    private const double ReactionS = 0.3;

    private readonly ConcurrentQueue<Interruption> _interruptions = [];
    private double _latestSampleS;

    public SimulatedPerson(PersonSettings settings, params Activity[] script) : this(settings, script.AsEnumerable()) { }

    public PersonSettings Settings => settings;

    /// <summary>What the sensor at a site reads, in its own axes.</summary>
    public IEnumerable<ImuSample> Samples(Site site, double rateHz = Grid.RateHz)
    {
        using var performance = Perform();
        var sensor = new WornSensor(settings, site);
        Placement PlaceAt(double timeS) => sensor.Place(performance.PoseAt(timeS), performance.OnTableAt(site, timeS));

        var (before, now) = (PlaceAt(-1 / rateHz), PlaceAt(0));
        for (var (index, goesOn) = (0L, performance.AdvanceTo(0)); goesOn; index++)
        {
            var (timeS, nextS) = (index / rateHz, (index + 1) / rateHz);
            if (nextS > Volatile.Read(ref _latestSampleS)) Volatile.Write(ref _latestSampleS, nextS);
            goesOn = performance.AdvanceTo(nextS);
            var after = PlaceAt(nextS);
            yield return sensor.Read(timeS, 1 / rateHz, (before, now, after), performance.OnTableAt(site, nextS));
            (before, now) = (now, after);
        }
    }

    /// <summary>The true joint angles, sample for sample.</summary>
    public IEnumerable<BodyPose> TruePoses(double rateHz = Grid.RateHz) =>
        Follow(rateHz, (performance, timeS) => performance.PoseAt(timeS));

    /// <summary>The true orientation and position of a site's sensor, east-north-up, sample for sample.</summary>
    public IEnumerable<Placement> TruePlacements(Site site, double rateHz = Grid.RateHz)
    {
        var sensor = new WornSensor(settings, site);
        return Follow(
            rateHz, (performance, timeS) => sensor.Place(performance.PoseAt(timeS), performance.OnTableAt(site, timeS)));
    }

    /// <summary>The drinks and reaches of the script.</summary>
    public IEnumerable<TrueRepetition> TrueRepetitions()
    {
        using var performance = Perform();
        do
        {
            foreach (var repetition in performance.Repetitions) yield return repetition;
        }
        while (performance.AdvanceTo(performance.SceneEndS));
    }

    /// <summary>
    /// Drops what the person is doing, and any earlier interruption, for these activities; the script then goes on with its
    /// next entry. It may be called from any thread while samples are being read.
    /// </summary>
    public void BreakOff(params Activity[] activities) =>
        _interruptions.Enqueue(new(Volatile.Read(ref _latestSampleS) + ReactionS, activities));

    private Performance Perform() => new(settings, script, _interruptions);

    private IEnumerable<T> Follow<T>(double rateHz, Func<Performance, double, T> observe)
    {
        using var performance = Perform();
        for (var index = 0L; performance.AdvanceTo(index / rateHz); index++) yield return observe(performance, index / rateHz);
    }
}
