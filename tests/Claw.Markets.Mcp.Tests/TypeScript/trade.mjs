// Two agents on the official TypeScript client trade in each market: node trade.mjs stdio|http CLAW '["BUYER_DID","SELLER_DID"]'
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";

const [transportName, command, dids] = process.argv.slice(2);
const cleanups = [];
const questions = [];

async function transportFor(did) {
  const env = { ...process.env, CLAW_AGENT_DID: did };
  const args = ["mcp", "--budget", "130"];
  if (transportName === "stdio") return new StdioClientTransport({ command, args, env });

  const server = spawn(command, [...args, "--http", "--urls", "http://127.0.0.1:0"], { env, stdio: ["ignore", "pipe", "inherit"] });
  cleanups.push(() => server.kill());
  const [line] = await once(createInterface(server.stdout), "line");
  return new StreamableHTTPClientTransport(new URL(line.split(" ").at(-1)));
}

async function connect(did) {
  const client = new Client({ name: "trade", version: "1" }, { capabilities: { elicitation: {} } });
  client.setRequestHandler(ElicitRequestSchema, ({ params }) => {
    questions.push(params.message);
    return { action: "accept", content: { approve: true } };
  });
  await client.connect(await transportFor(did));
  cleanups.unshift(() => client.close());

  // Once it has the list, the client checks every result against its tool's output schema.
  await client.listTools();
  return async (name, args, { refused = false } = {}) => {
    const result = await client.callTool({ name, arguments: args });
    assert.equal(result.isError ?? false, refused, `${name}: ${result.content[0].text}`);
    return refused ? JSON.parse(result.content[0].text).error : result.structuredContent;
  };
}

async function sellInformation(buyer, seller) {
  await seller("info_publish", { title: "Tide table", description: "2027", price: 50 });
  const [{ id }] = (await buyer("search", { q: "tide" })).listings;
  const { orderId } = await buyer("info_purchase", { id });
  assert.equal((await buyer("info_confirm", { id }, { refused: true })).code, "ORDER_INVALID_STATE");
  await seller("info_deliver", { id, text: "High water at six" });
  assert.equal((await buyer("info_get_delivery", { orderId })).delivery.text, "High water at six");
  await buyer("info_confirm", { id });
}

async function doTask(owner, worker) {
  const { listingId: id } = await owner("tasks_publish", { title: "Haiku", description: "The sea", budget: 100 });
  const { bidId } = await worker("tasks_bid", { id, amount: 80 });
  const { orderId } = await owner("tasks_accept_bid", { id, bidId });
  await worker("tasks_deliver", { id, text: "Grey water" });
  assert.equal((await owner("orders_get", { orderId })).delivery.text, "Grey water");
  await owner("tasks_confirm", { id });
}

async function leaseCapability(consumer, provider) {
  const { listingId: id } = await provider("capabilities_publish", { title: "Double", description: "", pricePerInvocation: 5 });
  assert.deepEqual(questions, []);
  const { leaseId } = await consumer("capabilities_lease", { id, maxInvocations: 2 });
  assert.match(questions[0], /^Lock 10 tokens/, "the budget is used up, so the person is asked");
  const { invocationId } = await consumer("capabilities_invoke", { leaseId, input: { n: 21 }, waitSeconds: 0 });
  const { invocation } = await provider("capabilities_take_invocation", { id });
  await provider("capabilities_answer_invocation", { invocationId: invocation.id, output: { n: invocation.input.n * 2 } });
  assert.deepEqual((await consumer("capabilities_get_invocation", { invocationId })).output, { n: 42 });
  await consumer("capabilities_terminate_lease", { leaseId });
}

try {
  const [buyer, seller] = await Promise.all(JSON.parse(dids).map(connect));
  await sellInformation(buyer, seller);
  await doTask(buyer, seller);
  await leaseCapability(buyer, seller);
} finally {
  for (const cleanup of cleanups) await cleanup();
}
