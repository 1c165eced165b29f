using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Gateway.Delivery.Storage;
using Gateway.Messages;
using Gateway.Pipeline.Commands;
using Microsoft.Extensions.Logging;
using MQTTnet;

namespace Gateway.Delivery.Mqtt;

/// <summary>Decides which commands from MQTT reach the dispatcher, and words the <c>response</c>, one at a time.</summary>
internal sealed class MqttCommandHandler(
    OutboxSetup setup, JournalSupervisor journal, Func<Task> flush, ILogger log, CancellationToken stop)
{
    public const int MostBytes = 32 * 1024, MostAtOnce = 20, MostPerSecond = 5;

    private const int MostTransactionLength = 128;

    /// <summary>Up to this size, a command that is too large is still read, to name its transaction in the refusal.</summary>
    private const int MostParsedBytes = 1 << 20;

    private readonly LogThrottle _flood = new(setup.Clock), _retained = new(setup.Clock);
    private double _allowance = MostAtOnce, _allowedAtS = setup.Clock.NowS;

    public void NoteRetained()
    {
        if (_retained.Begins()) log.RetainedCommandIgnored();
    }

    public static byte[] RefuseTooLarge(MqttApplicationMessage command)
    {
        using var document = command.Payload.Length <= MostParsedBytes ? TryParse(command.Payload.ToArray()) : null;
        return Respond(command.Topic[(command.Topic.LastIndexOf('/') + 1)..], TransactionOf(document?.RootElement ?? default),
            CommandOutcome.Refused($"The command is too large: it may have {MostBytes} bytes at most."));
    }

    /// <param name="name">The last level of the topic.</param>
    /// <param name="payload">As it arrived; at most <see cref="MostBytes"/>.</param>
    /// <param name="hasWaited">It lay at the broker while the gateway was away.</param>
    public async Task<byte[]> AnswerAsync(string name, ReadOnlySequence<byte> payload, bool hasWaited)
    {
        using var document = TryParse(payload.ToArray());
        var request = document?.RootElement ?? default;
        var transaction = TransactionOf(request);
        byte[] Refuse(string reason) => Respond(name, transaction, CommandOutcome.Refused(reason));
        byte[] NotNow(string reason) => Respond(name, transaction, CommandOutcome.NotNow(reason));

        if (request.ValueKind != JsonValueKind.Object)
            return Refuse("The request must be a JSON object in UTF-8, each key once.");
        if (transaction is null)
            return Refuse($"The request needs a transaction: text of 1 to {MostTransactionLength} characters.");
        if (TextOf(request, "patient") is { } patient && patient != setup.PatientId)
            return Refuse("The command is for another patient than this gateway's.");

        // Receipts need no measuring thread, so they are taken while the gateway stops. Repeating one does no harm.
        if (name == Receipt.Command && !hasWaited) return Respond(name, transaction, TakeReceipt(request));

        // Malformed commands use none of the allowance, so they cannot crowd out a good one.
        if (!hasWaited && !TakeAllowance()) return NotNow($"Too many commands: send at most {MostPerSecond} a second.");

        var requestHash = HashOf(name, request);
        var answer = journal.Waiting.AnswerTo(transaction) ?? journal.Use(open => open.AnswerTo(transaction));
        if (answer is null)
        {
            if (hasWaited && !CanWait(name))
                return Refuse("The command is stale: it was sent while the gateway was offline. Send it again if need be.");

            // A dropped connection does not interrupt this: what is carried out must also be remembered.
            var outcome = await setup.Commands.SubmitAsync(name, request, stop);
            var response = Respond(name, transaction, outcome);
            if (outcome.Error is not null) return response;
            journal.Waiting.Add(answer = new Answer(transaction, requestHash, Encoding.UTF8.GetString(response)));
        }
        else if (answer.RequestHash != requestHash)
        {
            return Refuse("That transaction was already used for a different command. Use a new one.");
        }

        // Any other command has done its work whether or not the disk takes the answer. A plan's work is to be stored.
        await flush();
        return name == CarePlan.Command && journal.Waiting.HoldsKept(CarePlan.Command)
            ? NotNow("The gateway cannot store the plan, so a restart would lose it. Check its card.")
            : Encoding.UTF8.GetBytes(answer.Response);
    }

    private CommandOutcome TakeReceipt(JsonElement request)
    {
        try
        {
            var receipts = request.Deserialize(DeliveryJson.Default.Receipt)!.Streams;
            if (receipts.Any(receipt => receipt is not { ClinicSeq: >= 0 })) throw new JsonException("clinicSeq is below 0.");
            var known = journal.Streams.Join(receipts, stream => stream.Name, receipt => receipt.Stream, ValueTuple.Create);
            foreach (var (stream, receipt) in known) stream.ClinicSeq = Math.Min(receipt.ClinicSeq, stream.LastSeq);
            return CommandOutcome.Done;
        }
        catch (JsonException fault)
        {
            return CommandOutcome.Refused($"The request does not fit '{Receipt.Command}': {fault.Message}");
        }
    }

    /// <summary>
    /// A plan or a request for records is as good tomorrow as today. Any other command acts on the patient's present, and so
    /// does one that is not known here yet.
    /// </summary>
    private static bool CanWait(string name) => name is ResendRequest.Command or CarePlan.Command;

    private bool TakeAllowance()
    {
        var nowS = setup.Clock.NowS;
        (_allowance, _allowedAtS) = (Math.Min(MostAtOnce, _allowance + (nowS - _allowedAtS) * MostPerSecond), nowS);
        var isAllowed = _allowance >= 1;
        if (isAllowed) _allowance--;
        else if (_flood.Begins()) log.CommandsTooFast();
        return isAllowed;
    }

    /// <summary>Null unless it is JSON whose every text can be read, so that no handler meets a surprise.</summary>
    private static JsonDocument? TryParse(byte[] payload)
    {
        try
        {
            var json = payload.AsMemory(payload.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0);
            for (var reader = new Utf8JsonReader(json.Span); reader.Read();)
            {
                if (reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName) _ = reader.GetString();
            }

            return JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = 16, AllowDuplicateProperties = false });
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static string? TransactionOf(JsonElement request) =>
        TextOf(request, "transaction") is { Length: >= 1 and <= MostTransactionLength } text ? text : null;

    /// <summary>Keys match in any letter case, as they do for the handlers.</summary>
    private static string? TextOf(JsonElement request, string key) => request.ValueKind != JsonValueKind.Object
        ? null
        : request.EnumerateObject()
            .Where(field => field.Value.ValueKind == JsonValueKind.String
                && key.Equals(field.Name, StringComparison.OrdinalIgnoreCase))
            .Select(field => field.Value.GetString())
            .LastOrDefault();

    /// <summary>The same whatever the order of the keys, or the space between them.</summary>
    private static string HashOf(string name, JsonElement request)
    {
        var fields = request.EnumerateObject().Select(field => $"{field.Name}={field.Value}").Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', fields.Prepend(name)))), 0, 16);
    }

    private static byte[] Respond(string name, string? transaction, CommandOutcome outcome)
    {
        var response = new CommandResponse
        {
            Transaction = transaction,
            Command = Ids.IsValid(name) ? name : "?",
            Ok = outcome.Error is null,
            Error = outcome.Error,
            TryAgain = outcome.TryAgain,
            Result = outcome.Result,
        };
        return JsonSerializer.SerializeToUtf8Bytes(response, MessageJson.Default.CommandResponse);
    }
}
