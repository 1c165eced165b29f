using System.CommandLine;
using Gateway.Learning.ArmUse;
using Gateway.Motion;
using Gateway.Studies.ArmUse;

namespace Gateway.Worker.CommandLine;

internal static class EvaluateUseCommand
{
    public static Command Create()
    {
        var command = new Command("use", "Score the measures of arm use against labels, and a learned one on unseen data.");
        var options = new UseDataOptions(command);
        var split = new Option<string>("--split") { Description = "Only leave people out, or only split each person's time." };
        var model = new Option<string>("--model") { Description = "Score this model as it is, or 'shipped'.", HelpName = "FILE" };
        var noModel = new Option<bool>("--no-model") { Description = "Score only the measures that need no training." };
        command.Add(split.AcceptOnlyFromAmong("people", "time"));
        command.Add(model);
        command.Add(noModel);
        command.SetAction(async (parsed, cancel) =>
        {
            var (console, path) = (parsed.InvocationConfiguration, parsed.GetValue(model));
            if (path is not null && (options.NamesMethod(parsed) || parsed.GetValue(split) is not null))
            {
                throw new BadInputException(
                    "--model scores a model that is already fitted. Leave out --method, --features and --split.");
            }

            if (parsed.GetValue(noModel) && (options.NamesMethod(parsed) || (path ?? parsed.GetValue(split)) is not null))
                throw new BadInputException("--no-model fits nothing. Leave out --model, --method, --features and --split.");

            var data = await options.ReadDataAsync(parsed, cancel);
            if (data.IsSimulated)
                console.Output.WriteLine("The recording is simulated: these figures say nothing about real people.");
            if (parsed.GetValue(noModel)) new UseReport(console.Output, data, data.ToLimbs(FeatureSet.Axes)).PrintFixedMeasures();
            else if (path is null) CrossValidate(options.ReadRecipe(parsed, data), data, parsed.GetValue(split), console, cancel);
            else ScoreModel(path == "shipped" ? UseModel.Shipped : UseModel.Load(path), data, console.Output);
        });
        return command;
    }

    private static void ScoreModel(UseModel model, UseData data, TextWriter output)
    {
        var limbs = data.ToLimbs(model.Features);
        var report = new UseReport(output, data, limbs);
        var scores = limbs.ConvertAll(limb => LimbScore.Of(limb, model));
        report.PrintScores($"{model.Id} as it is. On data that it was fitted to, this flatters it.", scores);
        report.PrintFixedMeasures();
        report.PrintImportances(model);
    }

    private static void CrossValidate(
        UseRecipe recipe, UseData data, string? split, InvocationConfiguration console, CancellationToken cancel)
    {
        var limbs = data.ToLimbs(recipe.Features);
        var people = limbs.DistinctBy(limb => limb.Person).Count();
        if (split == "people" && people < 2)
            throw new BadInputException("Leaving people out needs at least two. Use --split time.");

        var (report, fits) = (new UseReport(console.Output, data, limbs), 0);
        UseModel Fit(IReadOnlyList<Limb> training)
        {
            if (++fits % 5 == 0) console.Error.WriteLine($"Fitting fold {fits}...");
            return UseValidation.TuneAndFit(recipe, training, cancel);
        }

        console.Output.WriteLine(
            $"{UseRecipe.NameOf(recipe.Method)} on {UseFeatures.Names(recipe.Features).Length} features, "
            + "with settings chosen inside each fold.");
        if (split != "time" && people > 1)
        {
            report.PrintScores(
                "Across people: each left out in turn", UseValidation.Score(UseValidation.AcrossPeople(limbs), Fit));
        }

        if (split != "people")
        {
            report.PrintScores(
                "Within each person: five blocks of time", UseValidation.Score(UseValidation.WithinPeople(limbs), Fit));
        }

        report.PrintFixedMeasures();
        if (recipe.Method is UseMethod.Forest or UseMethod.ExtraTrees) report.PrintImportances(Fit(limbs));
    }
}
