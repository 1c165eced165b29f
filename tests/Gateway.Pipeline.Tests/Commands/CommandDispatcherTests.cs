using System.Text.Json;
using Gateway.Messages;
using Gateway.Pipeline.Commands;

namespace Gateway.Pipeline.Tests.Commands;

public class CommandDispatcherTests
{
    [Theory]
    [InlineData("start", """{ "task": "reach" }""", null)]
    [InlineData("start", """{ "task": "crash" }""", "could not carry this out (ArithmeticException")]
    [InlineData("start", """{ "task": 3 }""", "does not fit 'start'")]
    [InlineData("start", "null", "must be a JSON object")]
    [InlineData("stop", "{}", "Use one of: start")]
    public async Task A_command_is_always_answered(string name, string request, string? error)
    {
        var dispatcher = new CommandDispatcher();
        dispatcher.Register(
            "start",
            AssessmentJson.Default.StartAssessment,
            start => start.Task == "crash" ? throw new ArithmeticException() : CommandOutcome.Done);

        var outcome = dispatcher.SubmitAsync(name, JsonElement.Parse(request), CancellationToken.None);
        dispatcher.RunWaiting();

        if (error is null) Assert.Null((await outcome).Error);
        else Assert.Contains(error, (await outcome).Error);
    }
}
