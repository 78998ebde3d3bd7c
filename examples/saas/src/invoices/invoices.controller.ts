import { Body, Controller, Get, Param, ParseUUIDPipe, Post, Redirect, Res, UseGuards } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { Account } from '../accounts/accounts.service.js';
import { CurrentAccount, SignedInGuard } from '../accounts/signed-in.guard.js';
import { type Html, html, sendPage } from '../web/html.js';
import { checkedBy, nameSchema } from '../web/input.js';
import { type Invoice, InvoicesService } from './invoices.service.js';

const newInvoiceSchema = z.object({ customer: nameSchema, amount: z.coerce.number().min(0.01).max(1_000_000) });

@Controller('invoices')
@UseGuards(SignedInGuard)
export class InvoicesController {
  constructor(private readonly invoices: InvoicesService) {}

  @Get()
  async page(@CurrentAccount() account: Account, @Res() reply: FastifyReply): Promise<void> {
    const invoices = await this.invoices.list(account.id);
    const content = html`<form class="card" method="post" action="/invoices">
        <label>Customer <input name="customer" required maxlength="100" /></label>
        <label>Amount <input name="amount" type="number" required min="0.01" max="1000000" step="0.01" /></label>
        <button>Create invoice</button>
      </form>
      <div class="card">
        <table>
          <tr>
            <th>Customer</th>
            <th>Amount</th>
            <th>Status</th>
          </tr>
          ${invoices.map(row)}
        </table>
      </div>`;
    sendPage(reply, 'Invoices', content);
  }

  @Post()
  @Redirect('/invoices', 303)
  create(
    @CurrentAccount() account: Account,
    @Body(checkedBy(newInvoiceSchema)) { customer, amount }: z.infer<typeof newInvoiceSchema>,
  ): Promise<void> {
    return this.invoices.create(account.id, customer, Math.round(amount * 100));
  }

  @Post(':id/paid')
  @Redirect('/invoices', 303)
  markPaid(@CurrentAccount() account: Account, @Param('id', ParseUUIDPipe) id: string): Promise<void> {
    return this.invoices.markPaid(account.id, id);
  }
}

function row({ id, customer, cents, paid }: Invoice): Html {
  const payment = html`<form method="post" action="/invoices/${id}/paid"><button>Mark as paid</button></form>`;
  return html`<tr>
    <td>${customer}</td>
    <td>${(cents / 100).toFixed(2)}</td>
    <td>${paid ? 'Paid' : payment}</td>
  </tr>`;
}
