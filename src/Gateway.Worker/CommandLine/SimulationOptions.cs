using System.CommandLine;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Simulation.Person;

namespace Gateway.Worker.CommandLine;

/// <summary>
/// What <c>simulate</c> was asked for. <paramref name="Task"/> is the activity, if <c>analyze</c> knows it as a task.
/// </summary>
internal sealed record SimulationRequest(SimulatedPerson Person, double RateHz, double LongestS, string? Task)
{
    public IEnumerable<ImuSample> Samples(Site site) => Person.Samples(site, RateHz).TakeWhile(sample => sample.TimeS < LongestS);
}

/// <summary>The options of <c>simulate</c> that describe the person, the sensors and the activity.</summary>
internal sealed class SimulationOptions
{
    private const double UsualDurationS = 90, LongestDurationS = 7 * 24 * 3600, StillS = 3;

    private readonly Option<string> _activity = Choice(
        "--activity", "What the person does.", "daily-life", "drinking", "reach", "random", "walk", "rest", "calibration");

    private readonly Option<string> _affected = Choice("--affected", "The affected arm, which does the tasks.", "left", "right");
    private readonly Option<bool> _magnetometer = new("--magnetometer") { Description = "The sensors have magnetometers." };
    private readonly Option<int> _seed = new("--seed")
    {
        Description = "Another seed is another person.",
        DefaultValueFactory = _ => 1,
    };
    private readonly Option<int> _repetitions = new("--repetitions")
    {
        Description = "Drinks or reaches.",
        DefaultValueFactory = _ => 5,
    };

    private readonly Option<double?> _duration = new("--duration-s")
    {
        Description = $"For activities without repetitions: {UsualDurationS} by default, and daily life on a port has no end.",
    };

    private readonly Option<double> _impairment = Number("--impairment", "From 0 (healthy) to 1 (severe).", 0.4);
    private readonly Option<double> _height = Number("--height-m", "The person's height.", new PersonSettings().HeightM);
    private readonly Option<double> _rate = Number("--rate-hz", "Samples a second.", Grid.RateHz);
    private readonly Option<double> _noise = Number("--noise", "Scales sensor noise and bias; 0 is a perfect sensor.", 1);
    private readonly Option<double> _askew = Number("--mounting-error-deg", "How far askew each sensor is worn.", 0);

    public void AddTo(Command command)
    {
        Option[] options =
            [_activity, _duration, _repetitions, _affected, _impairment, _height, _seed, _rate, _noise, _askew, _magnetometer];
        foreach (var option in options) command.Add(option);
    }

    public SimulationRequest Read(ParseResult parsed, bool isLive)
    {
        double Within(Option<double> option, double least, double most) => Checked(option, parsed.GetValue(option), least, most);
        var person = new PersonSettings
        {
            Seed = parsed.GetValue(_seed),
            AffectedSide = Sites.ParseSide(parsed.GetRequiredValue(_affected))!.Value,
            Impairment = Within(_impairment, 0, 1),
            HeightM = Within(_height, PatientSettings.LeastHeightM, PatientSettings.MostHeightM),
            Noise = Within(_noise, 0, 10),
            MountingErrorDeg = Within(_askew, 0, 180),
            HasMagnetometer = parsed.GetValue(_magnetometer),
        };

        var (activity, side) = (parsed.GetRequiredValue(_activity), person.AffectedSide);
        var count = (int)Checked(_repetitions, parsed.GetValue(_repetitions), 1, 1000);
        var durationS = Checked(
            _duration, parsed.GetValue(_duration) ?? UsualDurationS, 1, activity == "random" ? 3600 : LongestDurationS);
        if (activity is "drinking" or "reach" or "calibration" && parsed.GetValue(_duration) is not null)
            throw new BadInputException($"--duration-s does not apply to {activity}, which ends by itself. Leave it out.");

        IEnumerable<Activity> script = activity switch
        {
            "drinking" => [Activity.Rest(StillS), Activity.Drink(side, count), Activity.Rest(StillS)],
            "reach" => [Activity.Rest(StillS), Activity.Reach(side, count), Activity.Rest(StillS)],
            "random" => [Activity.Rest(StillS), Activity.FreeMovement(durationS, side)],
            "walk" => [Activity.Walk(durationS)],
            "rest" => [Activity.Rest(durationS)],
            "calibration" => [Activity.Calibrate()],
            _ => Scripts.DailyLife(side),
        };
        var isCut = activity == "daily-life" && (!isLive || parsed.GetValue(_duration) is not null);
        return new(
            new(person, script),
            Within(_rate, 10, isLive ? 200 : 1000),
            isCut ? durationS : double.PositiveInfinity,
            activity is "drinking" or "reach" or "random" ? activity : null);
    }

    private static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description, DefaultValueFactory = _ => choices[0] }
            .AcceptOnlyFromAmong(choices);

    private static Option<double> Number(string name, string description, double usual) =>
        new(name) { Description = description, DefaultValueFactory = _ => usual };

    private static double Checked(Option option, double value, double least, double most) =>
        value >= least && value <= most ? value : throw new BadInputException($"{option.Name} must be from {least} to {most}.");
}
