using System.CommandLine;
using System.Text;
using Gateway.Clinic;
using Gateway.Clinic.Access;
using Gateway.Clinic.Store;
using Gateway.Infrastructure.Sqlite;
using Gateway.Motion;
using Gateway.Web;
using Gateway.Worker.Hosting;
using Microsoft.Extensions.Logging;

namespace Gateway.Worker.CommandLine;

internal static class ClinicCommand
{
    private const string AuditedAs = "command line";

    public static Command Create()
    {
        var config = new Option<string>("--config")
        {
            Description =
                "The clinic's configuration. Without one it uses a broker on this machine, and listens on 127.0.0.1:8090.",
            HelpName = "FILE",
            Recursive = true,
        };
        var name = new Argument<string>("NAME") { Description = "The name to sign in with." };

        Command Make(Command command, Func<ClinicSettings, ParseResult, CancellationToken, Task> run)
        {
            command.SetAction(async (parsed, stop) =>
            {
                try
                {
                    await run(ClinicConfiguration.Load(parsed.GetValue(config)), parsed, stop);
                }
                catch (RefusedException refusal)
                {
                    throw new BadInputException(refusal.Message, refusal);
                }
            });
            return command;
        }

        return Make(
            new("clinic", "Store the records of many gateways and serve the clinic's dashboard, until stopped.")
            {
                config,
                Make(
                    new("set-user", "Add a user or change their password, which is typed or piped in.") { name },
                    (settings, parsed, _) => SetUserAsync(settings, parsed.GetRequiredValue(name), Output(parsed))),
                Make(
                    new("remove-user", "Remove a user, and end their sessions.") { name },
                    (settings, parsed, _) => RemoveUserAsync(settings, parsed.GetRequiredValue(name), Output(parsed))),
                Make(new("users", "List the users."), (settings, parsed, _) => ListUsersAsync(settings, Output(parsed))),
            },
            (settings, parsed, stop) => ServeAsync(settings, Output(parsed), stop));
    }

    private static TextWriter Output(ParseResult parsed) => parsed.InvocationConfiguration.Output;

    private static async Task ServeAsync(ClinicSettings settings, TextWriter output, CancellationToken stop)
    {
        using var logs = LoggerFactory.Create(logging => logging.AddGatewayConsole(new Dictionary<string, LogLevel>()));
        await using var clinic = await ClinicServer.StartAsync(settings, logs, TimeProvider.System, stop);
        await output.WriteLineAsync($"The dashboard is at {clinic.Url} and its store is in {settings.DataDirectory}");
        if (!clinic.Database.Read(Users.Exist))
        {
            await output.WriteLineAsync(
                "Anyone on this machine can open it. `rehab-gateway clinic set-user NAME` turns on sign-in.");
        }

        try
        {
            await clinic.Running.WaitAsync(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Asked to stop, which is how it is meant to end.
        }
    }

    private static Task SetUserAsync(ClinicSettings settings, string name, TextWriter output)
    {
        Users.RequireName(name);
        var user = new User(
            name, Passwords.Hash(Console.IsInputRedirected ? Console.ReadLine()?.TrimStart('\uFEFF') ?? "" : AskTwice(output)));
        ChangeUsers(settings, $"Set the password of {name}", sql => Users.Set(sql, user));
        return output.WriteLineAsync($"{name} can now sign in to the clinic in {settings.DataDirectory}");
    }

    private static Task RemoveUserAsync(ClinicSettings settings, string name, TextWriter output)
    {
        ChangeUsers(settings, $"Removed the user {name}", sql => Users.Remove(sql, name));
        return output.WriteLineAsync($"{name} can no longer sign in.");
    }

    private static Task ListUsersAsync(ClinicSettings settings, TextWriter output)
    {
        using var database = Database.Open(settings.DataDirectory);
        return output.WriteLineAsync(string.Join('\n', database.Read(Users.Names).DefaultIfEmpty("There are no users.")));
    }

    private static void ChangeUsers(ClinicSettings settings, string action, Action<Sql> change)
    {
        using var database = Database.Open(settings.DataDirectory);
        database.Write(sql =>
        {
            change(sql);
            Audit.Note(sql, DateTime.UtcNow, AuditedAs, patient: null, action);
        });
    }

    private static string AskTwice(TextWriter output)
    {
        var password = AskUnseen("Password: ", output);
        return AskUnseen("Again: ", output) == password
            ? password
            : throw new BadInputException("The passwords differ. Try again.");
    }

    private static string AskUnseen(string prompt, TextWriter output)
    {
        output.Write(prompt);
        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter } key)
        {
            if (key.Key == ConsoleKey.Backspace) typed.Length = Math.Max(0, typed.Length - 1);
            else if (!char.IsControl(key.KeyChar)) typed.Append(key.KeyChar);
        }

        output.WriteLine();
        return typed.ToString();
    }
}
