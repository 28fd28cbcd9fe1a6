import { Module } from '@nestjs/common';
import { MailOutbox } from './mail-outbox.js';
import { MailSender } from './mail-sender.js';

@Module({ providers: [MailOutbox, MailSender], exports: [MailOutbox, MailSender] })
export class MailModule {}
