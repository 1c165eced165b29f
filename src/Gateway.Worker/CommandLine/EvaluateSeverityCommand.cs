using System.CommandLine;
using Gateway.Motion;
using Gateway.Studies.Severity;

namespace Gateway.Worker.CommandLine;

internal static class EvaluateSeverityCommand
{
    private const int MostShuffles = 1000;

    public static Command Create()
    {
        var shuffles = new Option<int>("--shuffles")
        {
            Description = "Validate this many times more with the classes shuffled between people, to see what chance gives.",
            HelpName = "N",
        };
        var command = new Command("severity", "Measure how well severity is told from repetitions, leaving people out.")
        {
            shuffles,
        };
        var options = new SeverityOptions(command);
        command.SetAction((parsed, cancel) =>
        {
            var (console, count) = (parsed.InvocationConfiguration, parsed.GetValue(shuffles));
            if (count is < 0 or > MostShuffles) throw new BadInputException($"--shuffles must be from 0 to {MostShuffles}.");
            foreach (var task in options.Read(parsed).Tasks)
            {
                var evaluation = SeverityOptions.Evaluate(task, console, cancel);
                if (count > 0) CompareWithChance(evaluation, count, console, cancel);
            }

            return Task.CompletedTask;
        });
        return command;
    }

    private static void CompareWithChance(
        SeverityEvaluation real, int count, InvocationConfiguration console, CancellationToken cancel)
    {
        var scores = new List<double>();
        while (scores.Count < count)
        {
            scores.Add(real.ShuffledMacroF1(seed: scores.Count, cancel));
            console.Error.WriteLine($"{real.Task.Task}: shuffle {scores.Count} of {count}");
        }

        var p = (1.0 + scores.Count(score => score >= real.Confusion.MacroF1)) / (count + 1);
        console.Output.WriteLine(
            $"  with shuffled classes: mean macro F1 {scores.Average():F2}, best {scores.Max():F2}, p = {p:F3}");
    }
}
