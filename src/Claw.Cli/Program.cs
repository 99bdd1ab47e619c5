using Claw.Cli.Shell;

return await CommandLine.RunAsync(args);
