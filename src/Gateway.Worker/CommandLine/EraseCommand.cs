using System.CommandLine;
using Gateway.Delivery.Storage;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Worker.CommandLine;

internal static class EraseCommand
{
    public static Command Create()
    {
        var where = new DataDirectoryOptions();
        var patient = new Option<string>("--patient") { Description = "Whose data to erase.", HelpName = "ID", Required = true };
        var yes = new Option<bool>("--yes") { Description = "Erase it. Without this, only say what would go." };
        var command = new Command("erase", "Remove one patient's records, samples and settings from a stopped gateway.")
        {
            patient, yes, where.Data, where.Config,
        };
        command.SetAction(parsed => Run(
            where.Find(parsed), parsed.GetRequiredValue(patient), parsed.GetValue(yes), parsed.InvocationConfiguration.Output));
        return command;
    }

    private static void Run(DataDirectory directory, string patientId, bool isConfirmed, TextWriter output)
    {
        if (!Ids.IsValid(patientId)) throw new BadInputException($"--patient '{patientId}' is not an id: {Ids.Rule}.");
        if (!isConfirmed)
        {
            var held = PatientEraser.Count(directory, patientId);
            throw new BadInputException($"Nothing was erased. {patientId} has {Describe(held)}."
                + (held.HasOpenDay ? " Their last day is not yet recorded: start the gateway for its next patient first." : "")
                + (held.HasLateData ? " Late samples of theirs are not yet measured: let the gateway run first." : "")
                + " Add --yes to erase them for good.");
        }

        var erased = PatientEraser.Erase(directory, patientId);
        output.WriteLine($"Erased {patientId}: {Describe(erased)}.");
        if (erased.HasOpenDay) output.WriteLine("Their last day was not recorded. The clinic shows what it last heard of it.");
        if (erased.HasLateData) output.WriteLine("Some of their late samples had not been measured, and are in no day.");
        output.WriteLine("Copies at the clinic, in exports and in backups are not touched.");
    }

    private static string Describe(PatientHoldings held) => held.HasClinic
        ? $"{held.Records} records ({held.Undelivered} not confirmed by the clinic) and {held.Files} files"
        : $"{held.Records} records ({held.Undelivered} not taken by the broker) and {held.Files} files. "
            + "No clinic has confirmed any record, so these may be the only copies";
}
