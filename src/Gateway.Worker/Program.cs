using Gateway.Worker.CommandLine;

return await CommandTree.RunAsync(args, Console.Out, Console.Error);
