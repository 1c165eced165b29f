using System.Collections.Concurrent;
using Gateway.Motion;
using Gateway.Motion.Joints;

namespace Gateway.Simulation.Person;

/// <summary>Activities that take the place of whatever is going on at a given time.</summary>
internal sealed record Interruption(double AtS, IReadOnlyList<Activity> Activities);

/// <summary>
/// One run through a script, forwards in time and on one thread. Every run of the same script and interruptions moves in the
/// same way, so each sensor has a run of its own and none holds more than the present activity.
/// </summary>
internal sealed class Performance : IDisposable
{
    private const double EaseInS = 1.5;

    private readonly Choreographer _choreographer;
    private readonly IEnumerator<Activity> _script;
    private readonly ConcurrentQueue<Interruption> _interruptions;
    private Queue<Activity> _beforeScript = [];
    private int _interruptionsSeen;
    private Scene _scene;
    private Scene? _sceneBefore;

    public Performance(PersonSettings person, IEnumerable<Activity> script, ConcurrentQueue<Interruption> interruptions)
    {
        (_choreographer, _script, _interruptions) = (new(person), script.GetEnumerator(), interruptions);
        var first = _script.MoveNext() ? _script.Current : Activity.Rest(0);
        _scene = new(first.Plan(_choreographer), 0, Vec3.Zero, person.FacingDeg * Units.RadPerDeg);
    }

    public double SceneEndS => _scene.StartS + _scene.Bout.DurationS;

    /// <summary>The repetitions of the present activity.</summary>
    public IEnumerable<TrueRepetition> Repetitions => _scene.Bout.Repetitions.Select(made =>
        new TrueRepetition(made.Side, made.StartS + _scene.StartS, made.ArrivalS + _scene.StartS, made.EndS + _scene.StartS));

    /// <summary>False once the script has ended before this time.</summary>
    public bool AdvanceTo(double timeS)
    {
        while (true)
        {
            var interruption = _interruptionsSeen < _interruptions.Count ? _interruptions.ElementAt(_interruptionsSeen) : null;
            if (interruption is not null && interruption.AtS <= Math.Min(timeS, SceneEndS))
            {
                _interruptionsSeen++;
                _beforeScript = new(interruption.Activities);
                if (!TryStartNext(interruption.AtS)) return false;
            }
            else if (timeS < SceneEndS)
            {
                return true;
            }
            else if (!TryStartNext(SceneEndS))
            {
                return false;
            }
        }
    }

    public BodyPose PoseAt(double timeS)
    {
        var pose = Blend(timeS);

        // Breathing and a little sway, by which a worn sensor differs from one on the table.
        var (breath, sway) = (Math.Sin(Math.Tau * 0.25 * timeS), Math.Sin(Math.Tau * 0.37 * timeS));
        var stirRad = JointValues.FromDegrees(0.15 * breath, 0, 0, 0.1 * sway, 0.1 * breath, 0, 0, 0.2 * sway);
        return pose with { LeftRad = pose.LeftRad + stirRad, RightRad = pose.RightRad + stirRad };
    }

    /// <summary>From 0 (worn) to 1 (lying on the table).</summary>
    public double OnTableAt(Site site, double timeS)
    {
        double OnTable(Scene? scene) => scene?.Bout.OnTable.Contains(site) == true ? 1 : 0;
        return double.Lerp(OnTable(_sceneBefore), OnTable(_scene), EasedIn(timeS));
    }

    public void Dispose() => _script.Dispose();

    private double EasedIn(double timeS) => _sceneBefore is null ? 1 : ArmTrack.Ease((timeS - _scene.StartS) / EaseInS);

    private BodyPose Blend(double timeS) => EasedIn(timeS) is < 1 and var fraction
        ? BodyPose.Lerp(_sceneBefore!.PoseAt(timeS), _scene.PoseAt(timeS), fraction)
        : _scene.PoseAt(timeS);

    private bool TryStartNext(double startS)
    {
        var next = _beforeScript.Count > 0 ? _beforeScript.Dequeue() : _script.MoveNext() ? _script.Current : null;
        if (next is null) return false;

        var (here, leaving, before) = (Blend(startS), _scene, _sceneBefore);
        if (EasedIn(startS) < 1)
        {
            // The last change is still under way, and has to go on underneath this one for the movement to stay smooth.
            BodyPose Both(double timeS) =>
                BodyPose.Lerp(before!.PoseAt(timeS), leaving.PoseAt(timeS), ArmTrack.Ease((timeS - leaving.StartS) / EaseInS));
            _scene = new(leaving.Bout with { PoseAt = Both }, 0, Vec3.Zero, 0);
        }

        (_sceneBefore, _scene) = (_scene, new(next.Plan(_choreographer), startS, here.HipsM, here.FacingRad));
        return true;
    }

    /// <summary>A bout at its time and place.</summary>
    private sealed record Scene(Bout Bout, double StartS, Vec3 HipsM, double FacingRad)
    {
        private readonly Quat _facing = Quat.FromAxisAngle(Vec3.UnitZ, FacingRad);

        public BodyPose PoseAt(double timeS)
        {
            var pose = Bout.PoseAt(timeS - StartS);
            return pose with { HipsM = HipsM + _facing.Rotate(pose.HipsM), FacingRad = FacingRad + pose.FacingRad };
        }
    }
}
