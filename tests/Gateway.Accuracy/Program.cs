using Gateway.Accuracy;
using Gateway.Testing;

// With no argument, rewrites docs/accuracy.md. With one, prints only the sections whose title holds that word.
var studies = typeof(IAccuracyStudy).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IAccuracyStudy)))
    .Select(type => (IAccuracyStudy)Activator.CreateInstance(type)!)
    .Where(study => args.Length == 0 || study.Title.Contains(args[0], StringComparison.OrdinalIgnoreCase))
    .OrderBy(study => study.Order);

var page = """
    # Accuracy

    This command measures every figure below and rewrites the page. It reads the public recordings that
    [testing](testing.md#recordings) lists.

    ```sh
    dotnet run --project tests/Gateway.Accuracy
    ```

    """;
foreach (var study in studies)
{
    var section = $"\n## {study.Title}\n\n{(await study.ReportAsync()).Trim()}\n";
    Console.Write(section);
    page += section;
}

if (args.Length == 0) await File.WriteAllTextAsync(Repository.PathOf("docs/accuracy.md"), page);
