using System.CommandLine;
using Gateway.Motion;
using Gateway.Simulation.Person;
using Gateway.Worker.Demo;

namespace Gateway.Worker.CommandLine;

internal static class DemoCommand
{
    private const double MostSeconds = 30 * 86400;

    public static Command Create()
    {
        var seconds = new Option<double?>("--seconds") { Description = "Stop after this long. Otherwise it runs until Ctrl+C." };
        var affected = new Option<Side>("--affected") { Description = "The weak arm.", HelpName = "left|right" };
        var impairment = new Option<double>("--impairment")
        {
            Description = "How weak it is, from 0 (healthy) to 1.",
            DefaultValueFactory = _ => 0.5,
        };
        var command = new Command("demo", "Run the whole product on a simulated person. It needs no sensors and no set-up.")
        {
            seconds, affected, impairment,
        };
        command.SetAction(async (parsed, stop) =>
        {
            var person =
                new PersonSettings { AffectedSide = parsed.GetValue(affected), Impairment = parsed.GetValue(impairment) };
            if (person.Impairment is not (>= 0 and <= 1)) throw new BadInputException("--impairment must be from 0 to 1.");
            if (parsed.GetValue(seconds) is not (null or (> 0 and <= MostSeconds)))
                throw new BadInputException($"--seconds must be more than 0 and at most {MostSeconds}.");

            var duration = parsed.GetValue(seconds) is { } limit ? TimeSpan.FromSeconds(limit) : Timeout.InfiniteTimeSpan;
            await DemoRun.RunAsync(person, duration, parsed.InvocationConfiguration.Output, stop);
        });
        return command;
    }
}
